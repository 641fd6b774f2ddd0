"""Where a table is, and the keys that settle what a file leaves open."""

import datetime
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from moo_owf.core.schema import Name, Parameters, Positive, Real, Share
from moo_owf.files.tables import Expected, Table, read_table, table_from_rows
from moo_owf.files.unit_names import DURATIONS, LENGTHS, POWERS, SPEEDS, Unit, split_unit, words_of

Latitude = Annotated[Real, Field(ge=-90, le=90)]
Longitude = Annotated[Real, Field(ge=-180, le=360)]
Height = Annotated[Positive, Field(ge=1, le=500)]
DateOrder = Literal["dmy", "mdy", "ymd"]


def _one_of(units: dict[str, Unit]) -> BeforeValidator:
    def spelt_alike(value: Any) -> str:
        rest, unit = split_unit(words_of(str(value)), units)
        if rest or unit is None:
            raise ValueError(f"must be one of {', '.join(units)}")
        return unit

    return BeforeValidator(spelt_alike)


class Source(Parameters):
    """A file name alone stands for {file: NAME}, and a list for {rows: LIST}."""

    file: Annotated[str, Field(min_length=1, max_length=4000, pattern=r"^[^\x00]*$")] | None = None
    rows: tuple[dict[Name, Any], ...] | None = None
    sheet: Name | None = Field(None, description="the sheet of a workbook")
    encoding: Name | None = Field(None, description="such as cp1250, if it is not Unicode or Windows-1252")
    decimal: Literal[".", ","] | None = Field(None, description="the decimal mark")

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else {"rows": data} if isinstance(data, list) else data

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.file is None) == (self.rows is None):
            raise ValueError("give either file or rows")
        return self

    def path(self, folder: Path) -> Path:
        assert self.file
        name = self.file if (folder / self.file).exists() else self.file.replace("\\", "/")
        return folder / (Path(name).expanduser() if name.startswith("~/") else name)

    def table(self, folder: Path, key: str, expected: Expected, data: bytes | None = None) -> Table:
        if self.rows is not None:
            return table_from_rows(self.rows, key)
        options: dict[str, Any] = self.model_dump(include={"sheet", "encoding", "decimal"})
        table = read_table(self.path(folder), expected, data=data, **options)
        if table.guessed_code_page and not all(cells.isascii() for block in table.blocks for cells in block):
            warning = (
                f"{table.source} is not Unicode and was read as Windows-1252; if names look wrong, set {key}.encoding."
            )
            return replace(table, warnings=(*table.warnings, warning))
        return table


class WeatherSource(Source):
    """A series of wind and waves: the keys `weather` and `waves` of a farm file."""

    time_column: Name | None = Field(None, description="the column with the date")
    wind_column: Name | None = Field(None, description="the column or variable with the wind speed")
    wave_column: Name | None = Field(None, description="the column or variable with the significant wave height")
    wind_unit: Annotated[str, _one_of(SPEEDS)] | None = Field(None, description=", ".join(SPEEDS))
    wave_unit: Annotated[str, _one_of(LENGTHS)] | None = Field(None, description="m, cm or ft")
    height_m: Height | None = Field(None, description="the height at which the wind holds")
    shear_exponent: Share = Field(0.14, description="of the power law that scales the wind to other heights")
    date_order: DateOrder | None = Field(None, description="dmy, mdy or ymd")
    latitude: Latitude | None = Field(None, description="with longitude, picks the nearest point of a grid")
    longitude: Longitude | None = Field(None, description="see latitude")
    station: Name | None = Field(None, description="the station to read, if the file has several")
    missing_months: Literal["refuse", "interpolate"] = Field("refuse", description="refuse or interpolate")

    @model_validator(mode="after")
    def _check_position(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both latitude and longitude")
        return self


class CurveSource(Source):
    """A table of power by wind speed: the key `turbine.power_curve` of a farm file."""

    wind_column: Name | None = None
    power_column: Name | None = None
    wind_unit: Annotated[str, _one_of(SPEEDS)] | None = None
    power_unit: Annotated[str, _one_of(POWERS)] | None = None


class LayoutSource(Source):
    """A table of the turbines' positions: the key `layout` of a farm file."""

    unit: Annotated[str, _one_of(LENGTHS)] | None = None


class AgesSource(Source):
    """A table of the components' ages by turbine: the key `ages` of a farm file."""

    unit: Annotated[str, _one_of(DURATIONS)] | None = None


class RecordsSource(Source):
    """Failure records to fit lives to: the key `records` of a farm file."""

    time_unit: Annotated[str, _one_of(DURATIONS)] | None = Field(None, description=", ".join(DURATIONS))
    date_order: DateOrder | None = Field(None, description="dmy, mdy or ymd")
    observed_from: datetime.date | None = Field(None, description="the day that record keeping began, as 2015-01-31")
    observed_until: datetime.date | None = Field(None, description="the last day that the records cover")


def setting(section: str, name: str) -> str:
    """How a message names a key that `check` or `fit` also takes as an option."""
    command = {"weather": "check", "records": "fit"}.get(section)
    return f"{section}.{name}" + (f" ({command} --{name.replace('_', '-')})" if command else "")
