"""Colours that readers with colour blindness can tell apart (Okabe and Ito's, then Tol's)."""

PALETTE = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00",
    "#332288", "#999933", "#882255", "#44AA99", "#661100", "#777777",
    "#117733", "#AA4499", "#88CCEE", "#CC6677", "#DDCC77", "#004488", "#EE3377", "#000000",
)  # fmt: skip
INK = "#1F2933"  # text, the scenario and the whole economy
GREY = "#8A939B"  # the baseline
RULE = "#E1E5E9"
MORE, LESS = PALETTE[0], PALETTE[5]
DIVERGING = (LESS, "#F7F7F7", MORE)
# For what is not a region, in a report where the palette stands for the regions.
SHADES = ("#1F2933", "#B8BFC6", "#4B3F8F", "#DDCC77", "#882255", "#7A8793", "#B9B0E8")


def colour(position: int) -> str:
    return PALETTE[position % len(PALETTE)]


def shade(position: int) -> str:
    return SHADES[position % len(SHADES)]


def faint(hex_colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
