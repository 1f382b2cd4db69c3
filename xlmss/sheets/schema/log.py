"""The case log: past operations, usually under the hospital's own headers.

Spellings are listed in English, Dutch, German, French and Spanish, the likeliest first.
"""

from xlmss.model.fields import Field, Kind
from xlmss.sheets.schema.hospital import LONGEST_STAY
from xlmss.sheets.schema.sheet import Sheet


def _spelt(*languages: str) -> tuple[str, ...]:
    return tuple(spelling for language in languages for spelling in language.split(", "))


_WHO_AND_WHERE = (
    Field(
        "Case",
        Kind.NAME,
        "A number or code for the operation. Avoid patients' names.",
        spellings=_spelt(
            "Case ID, Case number, Case no, Operation ID, Log ID, Encounter ID, Episode ID, OR nr, ID",
            "OK nr, OK-nummer, Operatienummer, Ingreepnummer",
            "OP-Nr, OP-Nummer, Fallnummer, Fall-Nr",
            "Numéro d'intervention, N° intervention, Numéro de séjour",
            "Número de intervención, Número de caso, Episodio",
        ),
    ),
    Field(
        "Surgeon",
        Kind.NAME,
        "Who operated, or the team that owns the block.",
        required=True,
        spellings=_spelt(
            "Surgeon name, Surgeon ID, Surgeon code, Primary surgeon, Lead surgeon, Operating surgeon",
            "Consultant, Physician, Doctor, Provider",
            "Chirurg, Snijder, Specialist, Arts",
            "Operateur, Erster Operateur, 1. Operateur, Arzt",
            "Chirurgien, Praticien, Médecin",
            "Cirujano, Cirujano principal, Médico",
        ),
    ),
    Field(
        "Group",
        Kind.NAME,
        "The specialty. It owns the blocks in a log without surgeons.",
        spellings=_spelt(
            "Specialty, Speciality, Surgical specialty, Surgical service, Service, Department, Discipline",
            "Specialisme, Vakgroep, Dienst",
            "Fachabteilung, Fachrichtung, Fachgebiet, Abteilung",
            "Spécialité",
            "Especialidad, Servicio",
        ),
    ),
    Field(
        "Room",
        Kind.NAME,
        "The operating room.",
        spellings=_spelt(
            "Operating room, OR, OR room, OR suite, Theatre, Theater, Operating theatre, Theatre name",
            "Operatiezaal, Operatiekamer, Zaal, OK, OK-kamer",
            "OP-Saal, Saal, Operationssaal",
            "Salle, Salle d'opération, Salle de bloc",
            "Quirófano, Sala",
        ),
    ),
    Field(
        "Ward",
        Kind.NAME,
        "The ward after surgery.",
        spellings=_spelt(
            "Ward name, Ward code, Post-op ward, Hosp. unit, Hospitalization unit, Nursing unit, Unit",
            "Verpleegafdeling, Verpleegeenheid, Afdeling",
            "Station, Pflegestation",
            "Unité de soins, Unité d'hospitalisation, Unité",
            "Unidad de hospitalización, Unidad, Planta",
        ),
    ),
)

_STAY = (
    Field(
        "Date",
        Kind.MOMENT,
        "The day of surgery. With only an admission date, that is the Date.",
        required=True,
        spellings=_spelt(
            "Surgery date, Date of surgery, Operation date, Date of operation, Procedure date, Case date",
            "Operatiedatum, OK-datum, Datum ingreep, Datum",
            "OP-Datum, Operationsdatum, OP-Tag",
            "Date d'intervention, Date intervention, Date opératoire",
            "Fecha de intervención, Fecha intervención, Fecha de cirugía, Fecha cirugía, Fecha",
        ),
    ),
    Field(
        "Admitted",
        Kind.MOMENT,
        "When the patient came into hospital.",
        blank="on the day of surgery",
        spellings=_spelt(
            "Admission date, Date of admission, Admit date, Admission, Admission time, Date in",
            "Opnamedatum, Datum opname, Opname",
            "Aufnahmedatum, Aufnahme",
            "Date d'admission, Date d'entrée, Date entrée",
            "Fecha de ingreso, Fecha ingreso, Ingreso",
        ),
    ),
    Field(
        "Discharged",
        Kind.MOMENT,
        "When the patient left hospital. Dates win over LOS days.",
        blank="still in, or see LOS days",
        spellings=_spelt(
            "Discharge date, Date of discharge, Discharge, Discharge time, Date out",
            "Ontslagdatum, Datum ontslag, Ontslag",
            "Entlassdatum, Entlassungsdatum, Entlassung",
            "Date de sortie, Date sortie",
            "Fecha de alta, Fecha alta, Alta",
        ),
    ),
    Field(
        "LOS days",
        Kind.NUMBER,
        "Nights in hospital from admission to discharge, those in the ICU included.",
        unit="days",
        maximum=LONGEST_STAY,
        spellings=_spelt(
            "LOS, Length of stay, Length of stay days, Spell LOS, Nights",
            "Ligduur, Verblijfsduur, Ligdagen",
            "Verweildauer, Liegedauer",
            "Durée de séjour, Durée du séjour",
            "Días de estancia, Estancia",
        ),
    ),
    Field(
        "ICU days",
        Kind.NUMBER,
        "Days in intensive care straight after surgery.",
        unit="days",
        maximum=LONGEST_STAY,
        blank="none",
        spellings=_spelt(
            "ICU LOS, ICU stay, Days in ICU, ITU days, Critical care days",
            "IC-dagen, IC-ligduur",
            "Intensivtage, ITS-Tage",
            "Jours de réanimation, Jours en réanimation",
            "Días en UCI, Días UCI",
        ),
    ),
)

_OPERATION = (
    Field(
        "Procedure",
        Kind.NAME,
        "What was done.",
        spellings=_spelt(
            "Procedure name, Primary procedure, Procedure description, CPT description, Operation, Op name",
            "Surgery, Procedure code, CPT code, OPCS code, Arthroplasty procedure 1",
            "Ingreep, Verrichting, Operatie",
            "Eingriff, Prozedur, OPS-Code",
            "Intervention, Acte",
            "Procedimiento, Intervención",
        ),
    ),
    Field(
        "Minutes",
        Kind.MINUTES,
        "The time in the room.",
        blank="from the clock times",
        spellings=_spelt(
            "Duration, Duration minutes, Actual duration, Actual minutes, Case duration, Surgery duration",
            "Duur, Operatieduur, Zittingsduur",
            "Dauer, OP-Dauer, Schnitt-Naht-Zeit",
            "Durée, Durée d'intervention, Durée opératoire",
            "Duración, Minutos",
        ),
    ),
    Field(
        "Urgent",
        Kind.YES_NO,
        "Yes for a case that was not elective.",
        blank="elective",
        spellings=_spelt(
            "Emergency, Is emergency, Emergency flag, Emergent, Non-elective, Urgency, Em op",
            "Spoed, Urgentie, Acuut",
            "Notfall, Dringlichkeit",
            "Urgence",
            "Urgente, Urgencia",
        ),
    ),
    Field(
        "Recovery minutes",
        Kind.MINUTES,
        "Time in the recovery room.",
        spellings=_spelt(
            "Recovery time, PACU minutes, PACU time",
            "Verkoevertijd",
            "Aufwachzeit",
            "Durée SSPI",
            "Minutos de recuperación",
        ),
    ),
)

_CLOCK_TIMES = (
    Field(
        "Booked start",
        Kind.CLOCK,
        "When the patient was due in the room.",
        spellings=_spelt(
            "Scheduled start, Scheduled start time, Planned start, Planned start time, OR schedule",
            "Geplande start, Geplande starttijd",
            "Geplanter Beginn",
            "Début prévu, Heure prévue",
            "Inicio previsto, Hora prevista",
        ),
    ),
    Field(
        "Booked minutes",
        Kind.MINUTES,
        "The time that was booked for the case.",
        spellings=_spelt(
            "Booked time, Booked time (min), Booked duration, Scheduled duration, Planned duration",
            "Geplande duur",
            "Geplante Dauer",
            "Durée prévue",
            "Duración prevista",
        ),
    ),
    Field(
        "Enters room",
        Kind.CLOCK,
        "When the patient came into the room.",
        spellings=_spelt(
            "Wheels in, In room, In room time, Patient in room, Room in, Into theatre, Time in",
            "Aankomst OK, Zaal in",
            "Saal ein, Einschleusung",
            "Entrée en salle, Entrée salle",
            "Entrada a quirófano, Entrada quirófano",
        ),
    ),
    Field(
        "Start",
        Kind.CLOCK,
        "When surgery began.",
        spellings=_spelt(
            "Start time, Surgery start, Procedure start, Op start, Incision, Knife to skin",
            "Starttijd, Begintijd, Start operatie",
            "Schnitt, OP-Beginn, Beginn",
            "Heure de début, Début",
            "Hora de inicio, Hora inicio, Inicio",
        ),
    ),
    Field(
        "End",
        Kind.CLOCK,
        "When surgery ended.",
        spellings=_spelt(
            "End time, Surgery end, Procedure end, Op end, Closure, Finish time",
            "Eindtijd, Einde operatie, Einde",
            "Naht, OP-Ende, Ende",
            "Heure de fin, Fin",
            "Hora de fin, Hora fin",
        ),
    ),
    Field(
        "Leaves room",
        Kind.CLOCK,
        "When the patient left the room.",
        spellings=_spelt(
            "Wheels out, Out of room, Out of room time, Patient out of room, Room out, Out of theatre",
            "Time out",
            "Vertrek OK, Zaal uit",
            "Saal aus, Ausschleusung",
            "Sortie de salle, Sortie salle",
            "Salida de quirófano, Salida quirófano",
        ),
    ),
)

CASE_LOG = Sheet(
    "Case log",
    "Past operations, from which the other sheets can be derived.",
    (*_WHO_AND_WHERE, *_STAY, *_OPERATION, *_CLOCK_TIMES),
    private=True,
)
