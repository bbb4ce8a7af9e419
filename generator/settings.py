"""course.toml and the assignment files: their fields, and clear messages for their faults."""

from datetime import date, datetime, time
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)

from ..problem_bank.conventions import Conventions
from ..problem_bank.errors import suggest
from ..solver.errors import InputError
from .files import read_toml, require_known_format

SETTINGS_FORMAT = 1


def _whole_day(value: Any) -> Any:
    """A date with no time lasts to the end of that day."""
    if isinstance(value, str) and len(value.strip()) == len("2000-01-01"):
        value = date.fromisoformat(value.strip())
    if isinstance(value, int | float):
        raise ValueError("write a date and time, such as 2027-03-01 23:59:00")
    if isinstance(value, date) and not isinstance(value, datetime):
        return datetime.combine(value, time(23, 59, 59))
    return value


Deadline = Annotated[datetime, BeforeValidator(_whole_day)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class LatePolicy(Table):
    penalty_per_day: Annotated[float, Field(ge=0, le=1)] = 0  # a share of the maximum score
    grace_minutes: Annotated[float, Field(ge=0)] = 0
    cutoff_days: Annotated[float, Field(ge=0)] | None = None


class RunLimits(Table):
    seconds_per_cell: Positive = 30
    seconds_per_notebook: Positive = 180
    memory_mb: Annotated[int, Field(ge=256)] = 2048


class ExamLayout(Table):
    duration: str = ""
    paper: Literal["A4", "Letter"] = "A4"
    formula_sheet: bool | str = False  # true for the standard one, or a Markdown file

    @field_validator("paper", mode="before")
    @classmethod
    def _any_case(cls, paper: Any) -> Any:
        return paper.capitalize() if isinstance(paper, str) else paper

    @field_validator("duration", mode="before")
    @classmethod
    def _minutes(cls, duration: Any) -> Any:
        return f"{duration} minutes" if isinstance(duration, int) else duration


class CourseSettings(Table):
    format: int = SETTINGS_FORMAT
    title: str = ""
    roster: str | None = None
    timezone: str = "UTC"
    conventions: Conventions = Conventions()
    late: LatePolicy = LatePolicy()
    limits: RunLimits = RunLimits()

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError('write an IANA zone, such as "Europe/Berlin"') from None
        return name


class ProblemEntry(Conventions):
    """One [[problems]] table. Any convention can be set in it, for that problem alone."""

    id: str | None = None
    pool: Annotated[list[str], Field(min_length=1)] | None = None  # each "id" or "id:form"
    written: str | None = None
    points: Positive = 10
    form: str | None = None
    pick: Annotated[int, Field(ge=1)] = 1
    weights: dict[str, Annotated[float, Field(ge=0, allow_inf_nan=False)]] = Field(default={})
    common: bool = False

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(kind is not None for kind in (self.id, self.pool, self.written)) != 1:
            raise ValueError("give exactly one of id, pool and written")
        if self.pick > len(self.pool or [self.id]):
            raise ValueError("pick needs a pool of at least that many problems")
        if self.id is None and (self.form or self.weights):
            raise ValueError('form and weights go with id; in a pool, write "problem-id:form"')
        return self


class AssignmentSettings(Table):
    format: int = SETTINGS_FORMAT
    title: str = ""
    instructions: str = ""
    problems: Annotated[list[ProblemEntry], Field(min_length=1)]
    conventions: Conventions = Conventions()
    no_calculator: bool = False
    show_solutions: bool = True
    due: Deadline | None = None
    extensions: dict[str, Deadline] = {}
    late: LatePolicy | None = None
    exam: ExamLayout = ExamLayout()


Settings = TypeVar("Settings", CourseSettings, AssignmentSettings)


def load_settings(path: Path, model: type[Settings]) -> Settings:
    data = read_toml(path)
    if isinstance(data.get("format"), int):
        require_known_format(path, data["format"], SETTINGS_FORMAT)
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = [_explain(fault, model) for fault in error.errors()]
        raise InputError("\n".join(f"{path}, {fault}" for fault in faults)) from None


def _explain(fault: Any, model: type[BaseModel]) -> str:
    *tables, last = location = fault["loc"]
    if fault["type"] == "extra_forbidden":
        advice = _home_of(last, model) or suggest(last, _keys_at(model, tables))
        return f'{_place(tables)}: there is no setting "{last}". {advice}'
    if last == "problems" and fault["type"] in ("missing", "too_short", "list_type"):
        return 'problems: start each problem with a line [[problems]], then id = "...".'
    message = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    given = "" if isinstance(fault["input"], dict) else f" (found {fault['input']!r})"
    if str(last).endswith(("tolerance", "band", "per_day")):
        given += ". It is a fraction: 0.05 means 5%"
    return f"{_place(location)}: {message}{given}."


def _home_of(setting: str, model: type[BaseModel]) -> str | None:
    """In TOML a line belongs to the nearest [heading] above it, which catches beginners out."""
    if setting in model.model_fields:
        return "Move it to the top of the file, above the first heading in brackets."
    for table in ("conventions", "late", "limits", "exam"):
        if table in model.model_fields and setting in _keys_at(model, [table]):
            return f"Put it under a line [{table}]."
    return None


def _place(location: Any) -> str:
    words = [f"number {step + 1}" if isinstance(step, int) else step for step in location]
    return " ".join(words).replace("problems number", "problem") or "top of the file"


def _keys_at(model: type[BaseModel], tables: list[str | int]) -> list[str]:
    for name in (step for step in tables if isinstance(step, str)):
        annotation = model.model_fields[name].annotation
        model = next(
            option
            for option in (*get_args(annotation), annotation)
            if isinstance(option, type) and issubclass(option, BaseModel)
        )
    return list(model.model_fields)
