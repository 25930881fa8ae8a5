"""`tayint init`."""

import shlex

import click

from tayint_gen import starter


@click.command("init")
@click.argument("example", required=False)
@click.option("-o", "--output", metavar="FILE|DIR", help="Where to write. - is standard output.")
@click.option("--list", "list_only", is_flag=True, help="List the shipped examples.")
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def command(example: str | None, output: str | None, list_only: bool, force: bool) -> None:
    """Write a commented starting spec, or the shipped EXAMPLE."""
    if list_only:
        formatter = click.HelpFormatter()
        formatter.write_dl(list(starter.examples().items()))
        click.echo(formatter.getvalue(), nl=False)
    elif output == "-":
        click.echo(starter.starter_text(example), nl=False)
    else:
        path = starter.write_starter(example, output, force)
        click.echo(f"Wrote {path}. Next: tayint build {shlex.quote(str(path))}")
