"""Chooses a command, and turns its errors into one message and an exit status."""

import os
import sys
import textwrap
from argparse import Namespace
from collections.abc import Sequence

from engine.cli.arguments import command_parser
from engine.cli.console import print_json, say
from engine.core.errors import InputError
from engine.report.export import GetDrawing

_OPTION_KEYS = ("key", "help", "default", "choices")


def _list_methods(arguments: Namespace) -> int:
    from engine.core.words import listed
    from engine.methods.method import Purpose
    from engine.methods.registry import METHODS
    from engine.report.json_values import FORMAT, plain

    if arguments.json:
        listing = []
        for method in METHODS.values():
            options = [{key: getattr(option, key) for key in _OPTION_KEYS} for option in method.options]
            listing.append({"id": method.id, "name": method.name, "help": method.help, "options": options})
        print_json(plain({"format": FORMAT, "methods": listing}))
        return 0
    for purpose in Purpose:
        print(f"{purpose.value}\n{'=' * len(purpose.value)}")
        for method in (method for method in METHODS.values() if method.purpose is purpose):
            print(f"{method.id}: {method.name}")
            print(textwrap.fill(method.help, 100, initial_indent="  ", subsequent_indent="  "))
            for option in method.options:
                values = listed(option.choices, 6, "or") if option.choices else "a number"
                default = "" if option.default is None else f"; default {option.default}"
                text = f"{option.key} ({values}{default}): {option.help}"
                print(textwrap.fill(text, 100, initial_indent="    ", subsequent_indent="      "))
        print()
    return 0


def report_error(error: InputError) -> int:
    say(f"Error: {error} {error.hint}".rstrip())
    return 2


def run_command(words: Sequence[str], drawing: GetDrawing) -> int:
    try:
        arguments = command_parser().parse_args(words)
        # Each command imports only what it needs.
        if arguments.command == "analyze":
            from engine.cli.analyze import analyze

            return analyze(arguments, drawing)
        if arguments.command == "simulate":
            from engine.cli.simulate import simulate

            return simulate(arguments, drawing)
        if arguments.command == "self-test":
            from engine.cli.self_test import self_test

            return self_test(arguments, drawing)
        return _list_methods(arguments)
    except InputError as error:
        return report_error(error)
    except MemoryError:
        return report_error(InputError("There is not enough memory for this. Use fewer rows or methods."))
    except KeyboardInterrupt:
        say("Stopped.")
        return 130
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
