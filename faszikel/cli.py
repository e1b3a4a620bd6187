"""The command line. Each module in commands/ is one command. Internal, unlike the commands themselves."""

import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from faszikel import commands
from faszikel.commands._click_messages import translate_click
from faszikel.commands._help import TranslatedContext
from faszikel.commands._language import add_language_option, use_language_of
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr

EXIT_FAILED = 2


def _add_languages(command: click.Command) -> None:
    """Give --lang and translated help to a command and its subcommands."""
    add_language_option(command)
    command.context_class = TranslatedContext
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            _add_languages(subcommand)


class _CommandGroup(click.Group):
    """Imports a command when it is called, and turns errors into a sentence and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        modules = pkgutil.iter_modules(commands.__path__)
        return sorted(module.name for module in modules if not module.name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        command.name = cmd_name
        _add_languages(command)
        return command

    def main(self, args: Sequence[str] | None = None, *others: Any, **settings: Any) -> Any:
        translate_click()
        with use_language_of(sys.argv[1:] if args is None else args):
            return super().main(args, *others, **settings)

    def invoke(self, ctx: click.Context) -> object:
        from faszikel.commands._shared import notify
        from faszikel.core.setting_warnings import show_setting_warnings

        try:
            with show_setting_warnings(notify):
                return super().invoke(ctx)
        except BrokenPipeError:
            # The reader has seen enough, as `head` does. Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)
        except FaszikelError as error:
            click.echo(str(error), err=True)
        except (click.ClickException, click.Abort, click.exceptions.Exit):
            raise
        except Exception as error:
            from faszikel.catalogue.errors import diagnose_error

            if not (explanation := diagnose_error(error, Path.cwd())):
                raise
            click.echo(str(explanation), err=True)
        except KeyboardInterrupt:
            click.echo(str(tr("Interrupted.")), err=True)
        ctx.exit(EXIT_FAILED)


@click.group(
    cls=_CommandGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.option(
    "-C",
    "folder",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The catalogue's folder. Relative paths then start from it. The default is the current folder.",
)
@click.version_option(package_name="faszikel")
@click.pass_context
def cli(ctx: click.Context, folder: Path | None) -> None:
    """Check archival finding aids against their cataloguing guideline, and publish them as RiC-O.

    Exit status: 0 fine, 1 the check found errors, 2 the command could not do its job.
    """
    if folder:
        # As in git, further paths are relative to that folder.
        before = Path.cwd()
        os.chdir(folder)
        ctx.call_on_close(lambda: os.chdir(before))


_add_languages(cli)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    cli(prog_name="faszikel")
