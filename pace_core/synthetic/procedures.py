"""An invented case mix. The figures are plausible for planning, and are no clinical guidance."""

from statistics import fmean
from typing import NamedTuple

LAPAROSCOPY_TOWER = "Laparoscopy tower"
C_ARM = "C-arm"
MICROSCOPE = "Microscope"
VESSEL_SEALER = "Vessel sealer"
ARTHROSCOPY_TOWER = "Arthroscopy tower"
LASER = "Laser"
BYPASS_PUMP = "Bypass pump"
TURNAROUNDS = {
    LAPAROSCOPY_TOWER: 30,
    C_ARM: 0,
    MICROSCOPE: 0,
    VESSEL_SEALER: 0,
    ARTHROSCOPY_TOWER: 30,
    LASER: 0,
    BYPASS_PUMP: 0,
}


class Procedure(NamedTuple):
    name: str
    typical_minutes: int
    equipment: str | None = None
    icu_chance: float = 0.0
    has_side: bool = False
    implant: str = ""
    anaesthesia: str = "General"
    position: str = "Supine"


class Specialty(NamedTuple):
    name: str
    share: int
    """Per cent of all cases."""
    procedures: tuple[Procedure, ...]

    @property
    def typical_minutes(self) -> float:
        return fmean(procedure.typical_minutes for procedure in self.procedures)


SPECIALTIES = (
    Specialty(
        "General",
        23,
        (
            Procedure("Laparoscopic cholecystectomy", 90, LAPAROSCOPY_TOWER),
            Procedure("Inguinal hernia repair", 75, has_side=True, implant="Mesh", anaesthesia="Spinal"),
            Procedure("Laparoscopic colectomy", 200, LAPAROSCOPY_TOWER, icu_chance=0.15),
            Procedure("Thyroidectomy", 135, VESSEL_SEALER),
            Procedure("Mastectomy", 125, has_side=True),
        ),
    ),
    Specialty(
        "Orthopaedics",
        20,
        (
            Procedure(
                "Knee replacement", 140, has_side=True, implant="Knee prosthesis", anaesthesia="Spinal"
            ),
            Procedure("Hip replacement", 160, None, 0.08, True, "Hip prosthesis", "Spinal", "Lateral"),
            Procedure("Knee arthroscopy", 75, ARTHROSCOPY_TOWER, has_side=True),
            Procedure("Fracture fixation", 135, C_ARM, has_side=True, implant="Plate and screws"),
        ),
    ),
    Specialty(
        "Gynaecology",
        13,
        (
            Procedure("Laparoscopic hysterectomy", 155, LAPAROSCOPY_TOWER, position="Lithotomy"),
            Procedure("Hysteroscopy", 50, position="Lithotomy"),
            Procedure("Myomectomy", 135),
        ),
    ),
    Specialty(
        "Urology",
        12,
        (
            Procedure("Ureteroscopy", 75, LASER, has_side=True, implant="Stent", position="Lithotomy"),
            Procedure("Prostate resection", 90, anaesthesia="Spinal", position="Lithotomy"),
            Procedure("Nephrectomy", 180, icu_chance=0.2, has_side=True, position="Lateral"),
            Procedure("Percutaneous nephrolithotomy", 120, C_ARM, has_side=True, position="Prone"),
        ),
    ),
    Specialty(
        "ENT",
        8,
        (
            Procedure("Tonsillectomy", 55),
            Procedure("Septoplasty", 80),
            Procedure("Tympanoplasty", 115, MICROSCOPE, has_side=True),
        ),
    ),
    Specialty(
        "Ophthalmology",
        8,
        (
            Procedure(
                "Cataract extraction", 40, MICROSCOPE, has_side=True, implant="Lens", anaesthesia="Local"
            ),
            Procedure("Vitrectomy", 90, MICROSCOPE, has_side=True, anaesthesia="Sedation"),
        ),
    ),
    Specialty(
        "Neurosurgery",
        6,
        (
            Procedure("Craniotomy", 280, MICROSCOPE, icu_chance=0.6, has_side=True),
            Procedure("Lumbar fusion", 210, C_ARM, 0.1, implant="Pedicle screws", position="Prone"),
        ),
    ),
    Specialty(
        "Cardiac",
        5,
        (
            Procedure("Coronary bypass", 280, BYPASS_PUMP, icu_chance=1.0),
            Procedure("Aortic valve replacement", 250, BYPASS_PUMP, icu_chance=1.0, implant="Valve"),
        ),
    ),
    Specialty(
        "Vascular",
        5,
        (
            Procedure("Varicose vein stripping", 90, has_side=True, anaesthesia="Spinal"),
            Procedure("Femoral angioplasty", 150, C_ARM, icu_chance=0.15, has_side=True, implant="Stent"),
        ),
    ),
)
