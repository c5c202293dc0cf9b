"""The options that choose the rules and the climate, and describe what a station sends."""

from typing import cast

import click

from sangle_tools.cli.options import NUMBER, together
from sangle_tools.station.emission import RULE_NAMES


def _atmosphere(ctx: click.Context, param: click.Parameter, text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    parts = text.split(";" if ";" in text else ",")
    if len(parts) != 2:
        raise click.BadParameter(f"{text!r} is not N0 and ΔN, as in 400,-68.")
    n0, delta_n = (NUMBER.convert(part.strip(), param, ctx) for part in parts)
    return cast(float, n0), cast(float, delta_n)


rules_option = click.option(
    "--rules",
    type=click.Choice(list(RULE_NAMES), case_sensitive=False),
    default="sf406",
    show_default=True,
    help="ITU-R SF.406, Article 21 of the Radio Regulations, or 47 CFR 101.145 and 101.113.",
)
eirp_option = click.option(
    "--eirp-dbw", type=NUMBER, help="The station's e.i.r.p., to hold against the limit."
)
bandwidth_option = click.option(
    "--bandwidth-mhz", type=NUMBER, help="The width of the emission, for a band that is limited per MHz."
)
climate_options = together(
    *(
        click.option(
            f"--{which}-bending",
            metavar="N0,DN",
            callback=_atmosphere,
            help=f"The local atmosphere that bends {which}, with DN negative.  [SF.765's: {usual}]",
        )
        for which, usual in (("most", "400,-68"), ("least", "250,-30"))
    )
)
