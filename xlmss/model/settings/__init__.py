"""Every setting, declared once: its row on Settings, its command-line flag and its Python keyword."""
