from polemark.answers import Number
from polemark.problem_bank import Draw, Parameters, Question, problem
from polemark.solver import s


def draw(rng: Draw) -> Parameters:
    return {"gain": rng.randint(2, 60), "pole": rng.randint(2, 20)}


@problem("sample-lag", "Sample lag", draw=draw)
def write(q: Question, gain: int, pole: int) -> None:
    """The time constant and the final value of a step response."""
    G = gain / (s + pole)
    q.require(gain != pole, "a dc gain of 1 is too easy to guess")
    q.statement(r"A unit step is applied to $$G(s) = << G >>.$$", G=G)

    # Each key is confirmed by a second method, here python-control.
    tau, final, model = 1 / pole, gain / pole, G.to_control()
    prompt = r"Find the time constant $\tau$."
    q.part("tau", prompt, Number(tau, unit="s"), confirm=lambda: -1 / model.poles()[0])
    q.mistake("pole for time constant", pole, r"$\tau$ is the reciprocal of the pole's size.")

    prompt = "Find the final value of the output."
    q.part("final", prompt, Number(final), confirm=model.dcgain, follow=lambda tau: gain * tau)
    q.mistake("numerator for dc gain", gain, "The dc gain is $G(0)$: divide by the pole too.")

    q.let(tau=tau, final=final)
    q.hint(r"Write $G(s)$ in the form $K / (\tau s + 1)$.")
    q.solution(r"""
        Dividing above and below by $<< pole >>$ gives
        $$G(s) = \frac{<< final >>}{<< tau >>\,s + 1},$$
        so $\tau = << tau >>$ s, and the output settles at $G(0) = << final >>$.
    """)
