"""The sizes and habits of the synthetic hospitals. h1 to h4 have the counts of the paper's four."""

from dataclasses import dataclass, replace


@dataclass(frozen=True, kw_only=True)
class Hospital:
    surgeries: int
    mean_duration: int
    rooms: int
    surgeons: int
    anaesthetists: int
    nurses: int
    equipment: tuple[int, ...]
    """How many of each, in the order of `TURNAROUNDS`."""
    icu_beds: int
    has_shifts: bool = False
    """Shifts, specialty rooms, priorities and deadlines, on quarter-hour slots and with quicker cleaning."""
    is_pooled: bool = False
    """Requests name no surgeon, and last any number of minutes, as operations on record do."""

    @property
    def slot_minutes(self) -> int:
        return 15 if self.has_shifts or self.is_pooled else 30


_H4 = Hospital(
    surgeries=266, mean_duration=136, rooms=16, surgeons=157, anaesthetists=37, nurses=34,
    equipment=(6, 6, 5, 4, 4, 2, 3), icu_beds=15,
)  # fmt: skip

HOSPITALS = {
    "h1": Hospital(
        surgeries=162, mean_duration=127, rooms=7, surgeons=74, anaesthetists=20, nurses=18,
        equipment=(4, 4, 3, 3, 3, 2, 2), icu_beds=9,
    ),
    "h2": Hospital(
        surgeries=192, mean_duration=100, rooms=12, surgeons=112, anaesthetists=25, nurses=21,
        equipment=(6, 6, 5, 3, 3, 2, 2), icu_beds=11,
    ),
    "h3": Hospital(
        surgeries=216, mean_duration=179, rooms=18, surgeons=126, anaesthetists=31, nurses=27,
        equipment=(6, 6, 5, 4, 4, 3, 3), icu_beds=12,
    ),
    "h4": _H4,
    "shifts": replace(
        _H4, mean_duration=129, surgeons=90, anaesthetists=26, icu_beds=10, has_shifts=True
    ),
    "overloaded": Hospital(
        surgeries=330, mean_duration=130, rooms=8, surgeons=70, anaesthetists=13, nurses=18,
        equipment=(4, 4, 3, 2, 2, 1, 2), icu_beds=12, has_shifts=True,
    ),
    "pooled": Hospital(
        surgeries=240, mean_duration=208, rooms=18, surgeons=57, anaesthetists=20, nurses=24,
        equipment=(6, 6, 5, 4, 4, 3, 3), icu_beds=22, is_pooled=True,
    ),
    "tenfold": Hospital(
        surgeries=2660, mean_duration=136, rooms=160, surgeons=1570, anaesthetists=370, nurses=340,
        equipment=(62, 63, 50, 37, 38, 25, 25), icu_beds=148,
    ),
    "demo": Hospital(
        surgeries=160, mean_duration=115, rooms=7, surgeons=40, anaesthetists=12, nurses=16,
        equipment=(3, 2, 3, 2, 1, 1, 1), icu_beds=6, has_shifts=True,
    ),
}  # fmt: skip
