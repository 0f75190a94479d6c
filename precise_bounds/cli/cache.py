"""The command that shows and clears the cache."""

from typing import Annotated

from precise_bounds import cache as saved
from precise_bounds.cli import options as o
from precise_bounds.cli.context import Context, with_context
from precise_bounds.display import printable


@with_context(only=())
def cache(
    context: Context,
    clear: Annotated[bool, o.option("--clear", None, "Delete every entry.")] = False,
) -> None:
    """Show or clear the saved counts.

    Slow counts are saved, so that the next command need not repeat them. No result depends on them.
    PRECISE_BOUNDS_CACHE names another folder, and --no-cache keeps a command away from it.

    \b
    Examples:
      precise-bounds cache
      precise-bounds cache --clear
    """
    lines = []
    if clear:
        entries, size = saved.usage()
        saved.clear()
        lines.append(
            f"Deleted {entries:,} {'entry' if entries == 1 else 'entries'} ({_size(size)})."
        )
    entries, size = saved.usage()
    lines += [
        f"folder   {printable(str(saved.folder()))}",
        f"entries  {entries:,}",
        f"size     {_size(size)}",
        f"limit    {_size(saved.MAX_BYTES)}, past which the least recently used entries go",
    ]
    context.say("".join(f"{line}\n" for line in lines))


def _size(size: int) -> str:
    return (
        f"{size / 2**20:.3g} MiB" if 2**20 <= size < 999 * 2**20 else f"{-(-size // 2**10):,} KiB"
    )
