"""The window, where there is a screen to show it on."""

import threading
import time

import pytest

from xlmss.actions.catalogue import ACTIONS
from xlmss.drop.work import Request

tk = pytest.importorskip("tkinter")
window = pytest.importorskip("xlmss.drop.window")


@pytest.fixture(scope="module")
def screen():
    try:
        screen = tk.Tk()
    except tk.TclError:
        pytest.skip("there is no screen")
    screen.withdraw()
    yield screen
    screen.destroy()


@pytest.fixture
def root(screen):
    root = tk.Toplevel(screen)
    yield root
    root.destroy()


def shown(widget, kind):
    for child in widget.pack_slaves() + widget.grid_slaves()[::-1]:
        yield from [child] * (child.winfo_class() == kind)
        yield from shown(child, kind)


def button(root, label):
    return next(each for each in shown(root, "TButton") if each["text"].startswith(label))


def wait_until(root, condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        root.update()
        time.sleep(0.01)


def test_progress_shows_a_search_can_be_stopped_and_the_message_stays(root, monkeypatch, tmp_path):
    def search(requests, monitor):
        assert threading.current_thread() is not threading.main_thread()
        monitor.report("Searching", 0.4)
        while not monitor.stopped:
            time.sleep(0.01)
        return ["Stopped early."]

    monkeypatch.setattr(window, "carry_out_all", search)
    window.Window(root, [Request(tmp_path)])
    wait_until(root, lambda: next(shown(root, "TLabel"))["text"] == "Searching")
    assert next(shown(root, "TProgressbar"))["value"] == 0.4
    button(root, "Stop").invoke()
    wait_until(root, lambda: list(shown(root, "Text")))
    assert next(shown(root, "Text")).get("1.0", "end").strip() == "Stopped early."
    button(root, "OK").invoke()
    assert not root.winfo_exists()


def test_with_nothing_to_say_it_closes_by_itself(root, monkeypatch, tmp_path):
    asked = []
    monkeypatch.setattr(window, "carry_out_all", lambda requests, _: asked.extend(requests) or [])
    window.Window(root, [Request(tmp_path)])
    wait_until(root, lambda: not root.winfo_exists())
    assert asked == [Request(tmp_path)]


@pytest.mark.parametrize("action", ACTIONS.values(), ids=ACTIONS)
def test_a_double_click_offers_each_action_with_its_files(root, monkeypatch, tmp_path, action):
    asked = []
    monkeypatch.setattr(window, "carry_out_all", lambda requests, _: asked.extend(requests) or [])
    monkeypatch.setattr("tkinter.filedialog.askopenfilename", lambda **_: str(tmp_path))
    window.Window(root, [])
    task = next(shown(root, "TCombobox"))
    root.update()
    task.set(next(each for each in task["values"] if each.endswith(f": {action.label}")))
    task.event_generate("<<ComboboxSelected>>")
    assert str(button(root, "Start")["state"]) == "disabled"
    for _ in range(1 + len(action.other_files)):
        button(root, "Choose").invoke()
    button(root, "Start").invoke()
    wait_until(root, lambda: asked and list(shown(root, "TCombobox")))
    assert asked == [Request(tmp_path, action.name, {file.key: tmp_path for file in action.other_files})]
