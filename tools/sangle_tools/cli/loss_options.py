"""The options that `loss` and `map` share."""

import click

from sangle_tools.cli.options import NUMBER, together
from sangle_tools.loss.request import DEFAULTS, WAYS

_NOTES = {name: f"  [default: {value:g}]" for name, value in DEFAULTS.items()}

setting_options = together(
    *(
        click.option(one.flag, type=NUMBER, help=one.help + _NOTES.get(one.name, ""))
        for ways in WAYS
        for one in ways
    )
)
zones_option = click.option(
    "--zones",
    default="auto",
    show_default=True,
    metavar="auto|inland|FILE",
    help="Where sea and coast come from, if the ground does not state them: a land mask with the heights; "
    "nowhere, so that all is inland; or a raster with 1 for sea, 3 for coastal land and 4 for inland.",
)


def check_settings(settings: dict[str, float | None], *, all_needed: bool) -> dict[str, float]:
    """Those that were given."""
    given, ctx = (
        {name: value for name, value in settings.items() if value is not None},
        click.get_current_context(),
    )
    for ways in WAYS:
        if sum(way.name in given for way in ways) > 1:
            ctx.fail(f"{ways[0].flag} cannot be used with {ways[1].flag}.")
    lacking = [ways[0].flag for ways in WAYS if not any(way.name in DEFAULTS | given for way in ways)]
    if lacking and all_needed:
        ctx.fail(f"Missing {', '.join(lacking)}.")
    return given
