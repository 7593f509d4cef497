"""The command or call that repeats an analysis, perhaps with some options changed."""

from typing import Any

from losam.base.messages import on_command_line, option
from losam.effects.diagnosis import Obstacle
from losam.effects.options import given_options
from losam.effects.record import Settings
from losam.report.commands import command, given_keywords, given_knowledge

ROLE_LISTS = ("before", "after", "exclude")


def keywords_of(settings: Settings) -> dict[str, Any]:
    """Return the keywords that are not at their defaults, apart from the prior knowledge."""
    keywords = given_options(settings) | given_keywords(settings)
    if "change" in keywords:
        keywords["change"] = tuple(map(plain, keywords["change"]))
    return keywords


def call_arguments(settings: Settings, keywords: dict[str, Any]) -> list[str]:
    """Return the arguments of the call in Python."""
    file = settings["file"]
    arguments = [repr(file) if file and file != "-" else "table"]
    arguments += [f"{key}={plain(value)!r}" for key, value in keywords.items()]
    if known := given_knowledge(settings):
        parts = ", ".join(f"{key}={value!r}" for key, value in known.items())
        arguments.append(f"knowledge=losam.Knowledge({parts})")
    if settings.get("learner"):
        arguments.append("learner=learner")
    return arguments


def reason_text(obstacle: Obstacle, settings: Settings) -> str:
    """Return why there is no estimate, with the whole command that mends it, if one does."""
    text = f"{obstacle.text} To see the number regardless, give {option('ignore_checks', True)}."
    if obstacle.choices:
        ways = (
            f"If it is {way}, run: {_rerun(settings, o)}" for way, o in obstacle.choices.items()
        )
        return "\n".join([text, *ways])
    return (
        f"{text} To mend it, run: {_rerun(settings, obstacle.remedy)}" if obstacle.remedy else text
    )


def _rerun(settings: Settings, changes: dict[str, Any]) -> str:
    """Return the command or the call with these changes. A column that gets a job loses its
    role."""
    keywords = keywords_of(settings) | changes
    taken = list(changes.values())
    for role in keywords.keys() & ROLE_LISTS:
        keywords[role] = [plain(name) for name in keywords[role] if name not in taken] or None
    keywords = {key: value for key, value in keywords.items() if value is not None}
    if on_command_line.get():
        return command("effect", settings["file"], keywords | given_knowledge(settings))
    return f"losam.effect({', '.join(call_arguments(settings, keywords))})"


def plain(value: Any) -> Any:
    """Return a NumPy scalar as Python's own, whose `repr` needs no import."""
    return value.item() if hasattr(value, "item") else value
