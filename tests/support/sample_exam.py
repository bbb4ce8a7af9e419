"""A small exam with every kind of answer space, for the tests of the print layouts."""

from polemark.templates.pdf import (
    Box,
    Exam,
    KnownMistake,
    Lines,
    MatrixBox,
    Part,
    PartKey,
    Question,
    SketchGrid,
    TickBoxes,
)

GRID = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="900" height="400" viewBox="0 0 900 400">'
    '<rect x="1" y="1" width="898" height="398" fill="none" stroke="black"/>'
    '<path d="M1 200H899M450 1V399" stroke="grey"/></svg>'
)

EXAM = Exam(
    course="ME 301 Control Systems",
    title="Midterm examination",
    duration="90 minutes",
    instructions="- Answer **all** questions.\n- Numbers within 2% are right. Don't use a phone.",
)

ROUTH_WORKING = r"""
The closed-loop poles are the roots of

$$\begin{aligned} s(s+1)(s+5) + K &= 0 \\ s^3 + 6s^2 + 5s + K &= 0. \end{aligned}$$

The Routh array is

| Row | | |
|:-:|:-:|:-:|
| $s^3$ | $1$ | $5$ |
| $s^2$ | $6$ | $K$ |
| $s^1$ | $\frac{30 - K}{6}$ | |
| $s^0$ | $K$ | |

Its first column is positive for $0 < K < 30$.
"""

ROUTH = Question(
    title="Stable range of a gain",
    statement="A gain $K$ drives the plant\n\n$$G(s) = \\frac{1}{s(s+1)(s+5)}$$\n\n"
    "in a loop with unity negative feedback.\n\n![The loop](figure:loop)",
    figures={"loop": GRID.replace('width="900" height="400"', 'width="300" height="133"')},
    solution=ROUTH_WORKING,
    parts=[
        Part(
            "Find the characteristic polynomial.",
            3,
            Box("expression", "$p(s) =$"),
            PartKey("$s^3 + 6s^2 + 5s + K$", "any constant multiple"),
        ),
        Part(
            "For which $K$ is the loop stable?",
            4,
            Box("expression"),
            PartKey(
                "$0 < K < 30$",
                "ends within 2%",
                [KnownMistake("$K < 30$", "Forgot the last row.", 0.375)],
                "From the student's polynomial in (a).",
            ),
        ),
        Part(
            "At what frequency does it oscillate at the upper limit?",
            2.5,
            Box("number", r"$\omega =$", "rad/s"),
            PartKey("$2.236$ rad/s", "2.191 to 2.281 rad/s", solution="From $6s^2 + 30 = 0$."),
        ),
    ],
)

STATE = Question(
    title="State space and frequency response",
    statement=r"Let $\dot x = Ax$ with $$A = \begin{bmatrix} 0 & 1 \\ -2 & -3 \end{bmatrix}.$$",
    parts=[
        Part(
            "Find $e^{At}$.",
            5,
            MatrixBox(2, 2, "$e^{At} =$"),
            PartKey(
                r"$\begin{bmatrix} 2e^{-t} - e^{-2t} & e^{-t} - e^{-2t} \\"
                r" -2e^{-t} + 2e^{-2t} & -e^{-t} + 2e^{-2t} \end{bmatrix}$"
            ),
        ),
        Part("Classify the system.", 1, TickBoxes(["stable", "marginal", "unstable"])),
        Part("Sketch the magnitude of $1/(s+2)$.", 4, SketchGrid(GRID)),
        Part("Explain which mode dominates.", 2, Lines(5), PartKey("The slower one.")),
    ],
)
