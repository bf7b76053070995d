"""``gridnash list``"""

from ..console import console


def command() -> None:
    """List the built-in scenarios."""
    from ...scenario.loading import builtin_names, load_builtin
    from ...scenario.schema import describe_size
    from ...scenario.template import synopsis

    terminal = console()
    names = builtin_names()
    width = max(map(len, names)) + 2
    for name in names:
        terminal.print(f"{name:{width}}{synopsis(name)}", soft_wrap=True)
        terminal.print(" " * width + describe_size(load_builtin(name)), style="dim", soft_wrap=True)
