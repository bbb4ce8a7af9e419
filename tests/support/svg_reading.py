"""Reads words and curves back out of a figure's SVG."""

import re
from xml.etree import ElementTree

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"


def words(svg):
    """The text of every label, without the copies that make the halos."""
    labels = ElementTree.fromstring(svg).iter(f"{SVG}text")
    return ["".join(label.itertext()) for label in labels if label.get("stroke") is None]


def pixel_curves(svg, colour, panel=0):
    """The polylines of one colour in a panel, as x + jy from the frame's top left corner."""
    body = ElementTree.fromstring(svg).findall(f"{SVG}g")[panel].findall(f"{SVG}g")[-1]
    paths = [path.get("d") for path in body.findall(f"{SVG}path") if path.get("stroke") == colour]
    return [
        np.array([complex(*map(float, pair.split(","))) for pair in piece.split()])
        for data in paths
        if re.fullmatch(r"[M\d\s,.-]+", data)
        for piece in data.split("M")[1:]
    ]


def curves(figure, colour, panel=0):
    """The same polylines in the units of the axes."""
    plot = figure.panels[panel]

    def value(axis, share):
        if axis.log:
            return axis.low * (axis.high / axis.low) ** share
        return axis.low + (axis.high - axis.low) * share

    return [
        value(plot.x, points.real / plot.corner.real)
        + 1j * value(plot.y, 1 - points.imag / plot.corner.imag)
        for points in pixel_curves(figure.svg, colour, panel)
    ]


def distance_to(polylines, point):
    starts = np.concatenate([line[:-1] for line in polylines])
    chords = np.concatenate([np.diff(line) for line in polylines])
    along = ((point - starts) * chords.conj()).real / (np.abs(chords) ** 2 + 1e-30)
    return np.abs(starts + along.clip(0, 1) * chords - point).min()
