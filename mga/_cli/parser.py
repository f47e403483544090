"""An argument parser whose errors are one line, like every other error of the command."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from mga._cli import terminal

if TYPE_CHECKING:
    from _typeshed import SupportsWrite

Commands: TypeAlias = "argparse._SubParsersAction[Parser]"


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a later flag shares its first letters.
        super().__init__(allow_abbrev=False, **settings)
        self.set_defaults(parser=self)

    def respell(self, message: str) -> str:
        """A message of the library, with the argument that it starts with as it is typed here."""
        name, _, rest = message.partition(" ")
        is_argument = "_" in name or rest.startswith("must ")
        for action in self._actions:
            if is_argument and action.dest == name:
                typed = action.option_strings[-1] if action.option_strings else action.metavar
                return f"{typed} {rest}"
        return message

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")

    def print_help(self, file: SupportsWrite[str] | None = None) -> None:
        terminal.say(*self.format_help().splitlines())
