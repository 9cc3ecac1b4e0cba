"""The colour of a glowing body, which every white is matched to."""


def black_body_uv(kelvin: float) -> tuple[float, float]:
    """CIE 1960 (u, v), by Krystek's approximation for 1,000 to 15,000 K."""
    t = kelvin / 1000
    return (
        (0.860117757 + t * (0.154118254 + t * 0.128641212))
        / (1 + t * (0.842420235 + t * 0.708145163)),
        (0.317398726 + t * (0.0422806245 + t * 0.0420481691))
        / (1 + t * (-0.0289741816 + t * 0.161456053)),
    )
