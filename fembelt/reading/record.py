"""Validating a document against frozen pydantic models, with every mistake reported at once."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, model_validator
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from fembelt.reading.document import Document, Key, fold, nearest
from fembelt.units import quoted

Model = TypeVar("Model", bound=BaseModel)

_MISSING = "this key is missing"


class Mistake(NamedTuple):
    """`key` is relative to what is being validated, unless `absolute`."""

    key: Key
    message: str
    absolute: bool = False


class Record(BaseModel):
    """A group of keys in a user's file, in any letter case; an unknown key is given the nearest right one."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    # By folded key, for those that people try and that are not near the right one in spelling.
    MEANT: ClassVar[Mapping[str, str]] = {}
    REFUSED: ClassVar[Mapping[str, str]] = {}  # with the reason

    @classmethod
    def completed(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Override to add defaults that depend on the other keys, which are not yet validated."""
        return given

    def mistakes(self) -> Iterable[Mistake]:
        """Override to check the keys against each other, once each is valid."""
        return ()

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, data: Any, handler: Any) -> Self:
        if isinstance(data, cls):
            return data
        if not isinstance(data, Mapping):
            raise ValueError(f"expected a group of keys ({', '.join(cls.model_fields)}), got {quoted(data)}")
        given, found, meant = cls._sorted_keys(data)
        try:
            record = handler(cls.completed(given))
            found += record.mistakes()
        except ValidationError as error:
            # A misspelt key is one mistake, not an unknown key and a missing one.
            found += [m for m in mistakes_in(error) if not (m.message == _MISSING and m.key in meant)]
        refuse(found)
        return record

    @classmethod
    def _sorted_keys(cls, data: Mapping[Any, Any]) -> tuple[dict[str, Any], list[Mistake], set[Key]]:
        """The known keys by their right names, the mistakes among the rest, and what those stood for."""
        names = {fold(name): name for name in cls.model_fields}
        given, found = {}, []
        meant: set[Key] = set()
        for key, value in data.items():
            name = names.get(fold(key))
            if name is None:
                guess = cls.MEANT.get(fold(key).replace("_", "").replace(".", "")) or nearest(key, cls.model_fields)
                hint = f"did you mean {guess}?" if guess else f"expected one of {', '.join(cls.model_fields)}"
                found.append(Mistake((str(key),), cls.REFUSED.get(fold(key), f"unknown key; {hint}")))
                meant.add((guess or "",))
            elif name in given:
                found.append(Mistake((name,), "repeated key"))
            elif value is not None or not isinstance(cls.model_fields[name].default, Record):
                given[name] = value
        return given, found, meant


def validate(document: Document, model: type[Model], **context: Any) -> Model:
    """The document as a `model`, or an `InputError` with the line and key of each mistake."""
    if document.data is None:
        raise document.error([((), f"it is empty: expected the keys {', '.join(model.model_fields)}")])
    try:
        result = model.model_validate(document.data, context={"notes": document.notes, **context})
    except ValidationError as error:
        raise document.error(mistake[:2] for mistake in mistakes_in(error)) from None
    if document.mistakes:
        raise document.error()
    return result


def refuse(mistakes: Iterable[Mistake]) -> None:
    """From inside a validator, raise all of `mistakes` if there are any."""
    errors = [
        InitErrorDetails(
            type=PydanticCustomError("mistake", "{message}", {"message": message, "key": absolute and key}),
            loc=tuple(part if isinstance(part, int) else _encodable(part) for part in key),
            input=None,
        )
        for key, message, absolute in mistakes
    ]
    if errors:
        raise ValidationError.from_exception_data("input", errors)


def mistakes_in(error: ValidationError) -> list[Mistake]:
    return [_mistake(details) for details in error.errors()]


def notes_of(info: ValidationInfo) -> list[str]:
    """Where a validator says what it assumed."""
    return info.context.get("notes", []) if info.context else []


def _encodable(text: str) -> str:
    return text.encode("utf-8", "replace").decode()


def _mistake(error: ErrorDetails) -> Mistake:
    context = error.get("ctx", {})
    if error["type"] == "mistake":
        return Mistake(context["key"] or error["loc"], context["message"], bool(context["key"]))
    if error["type"] == "missing":
        return Mistake(error["loc"], _MISSING)
    if "error" in context:
        return Mistake(error["loc"], str(context["error"]))
    expected = {"tuple_type": "a list", "list_type": "a list", "dict_type": "a group of keys"}.get(error["type"])
    message = f"expected {expected}" if expected else error["msg"].replace("Input should be", "expected")
    return Mistake(error["loc"], f"{message}, got {quoted(error['input'])}")
