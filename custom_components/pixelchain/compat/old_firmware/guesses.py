"""What firmware 0.1 does not tell, but can be told from what it does."""

from ...api import Chain, PixelChainError, RefusedError, Snapshot, Status

_NEAR_THE_LIMIT = 0.9


def is_limited(chain: Chain, snapshot: Snapshot, status: Status | None) -> bool | None:
    """It holds a limited chain just under the limit. None while the status is not known."""
    if status is None or chain.id not in status.power:
        return None
    draws = (
        (sum(each.draw_ma for each in status.power.values()), snapshot.supply_ma),
        (status.power[chain.id].draw_ma, chain.settings.get("budget_ma")),
    )
    at_limit = any(most and ma >= most * _NEAR_THE_LIMIT for ma, most in draws)
    return snapshot.lights[chain.id].on and at_limit


def means_safe_mode(error: PixelChainError, snapshot: Snapshot) -> bool:
    """In safe mode it knows no light at all."""
    in_safe_mode = any(each.kind == "safe_mode" for each in snapshot.health.problems)
    return in_safe_mode and isinstance(error, RefusedError) and error.code == "unknown_light"
