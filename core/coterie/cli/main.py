"""The command's entry point: its subcommands, and how errors become exit codes."""

from __future__ import annotations

import io
import os
import sys
import traceback
from collections.abc import Sequence
from typing import Annotated

import typer

from coterie.cli import cluster, plugins, running, select
from coterie.cli.terminal import Terminal, say
from coterie.errors import CoterieError, InputError
from coterie.messages import Recorder, listening
from coterie.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for command in (
    cluster.cluster,
    select.select,
    running.run,
    running.check,
    plugins.plugins,
    plugins.schema,
    plugins.new_plugin,
):
    app.command()(command)


@app.callback(invoke_without_command=True)
def coterie(
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Find groups among a table's columns or rows, or a graph's nodes."""
    if version:
        print(f"coterie {__version__}")
        raise typer.Exit


def main(arguments: Sequence[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with listening(Recorder(Terminal())):
            app(arguments, prog_name="coterie")
    except MemoryError:
        say("error: the machine ran out of memory. Set `memory` lower, or keep fewer nodes.")
        sys.exit(1)
    except CoterieError as error:
        if os.environ.get("COTERIE_DEBUG"):
            traceback.print_exc()
        say(f"error: {error}")
        if error.__cause__ and not isinstance(error.__cause__, OSError | CoterieError):
            say("Set COTERIE_DEBUG=1 to see the traceback.")
        sys.exit(2 if isinstance(error, InputError) else 1)
