"""The verdicts on record. Every claim agrees, except these, each for the reason given."""

from afbook.reproduce.claims import NAMES

_NEAR_TIE = (
    "The three splittings are close, and Van Leer-Hänel edges out Steger-Warming in the L1 norm "
    "on 400 cells. The paper judges by the oscillations in its pictures, on 6000 cells too. JS "
    "comes last with the paper's point value on the jump, as it says."
)
_SEDOV_JS = (
    "For JS, both limits lie far below the linear one, so a nonlinear effect sets them. The "
    "error stays small up to 0.16 and is ten times larger at 0.2. The paper's 0.1 is safe, and "
    "would also be the answer of a search in steps of 0.1."
)
_SEDOV_SPREAD = (
    "LLF and Steger-Warming are nearly the same. Van Leer-Hänel looks much like them, but its "
    "error is some two to three times theirs, and a smaller CFL number does not help."
)
_SHU_OSHER = (
    "The parabolas beside this Mach 3 shock undershoot so far that the pressure turns negative "
    "at once. The start is not the only cause: the runs also fail when the limiters are turned "
    "off after the shock has been smeared. With both limiters, all four updates run well at "
    "this CFL number, and their largest CFL numbers match the paper's. So we test those with "
    "limiters on. JS alone runs without limiters at CFL 0.1."
)
_POWER_LAW = (
    "With limiters, the power law's instability does not end a run. It shows as an error that "
    "starts to grow between CFL 0.13 and 0.15 for every update, which is where the paper puts "
    "the limit. Our test waits until the error has doubled, and so finds larger numbers."
)

DISAGREEMENTS: dict[tuple[str, str], str] = {
    ("leblanc", "Best updates"): _NEAR_TIE,
    ("sedov", "The three splittings"): _SEDOV_SPREAD,
    ("sedov", "Largest CFL, JS"): _SEDOV_JS,
    **{("shu-osher", f"{name}, no limiting"): _SHU_OSHER for name in NAMES.values()},
    **{
        ("shu-osher", f"Largest CFL, {NAMES[update]}, both limiters and power law"): _POWER_LAW
        for update in ("js", "upwind", "van-leer-haenel")
    },
}
