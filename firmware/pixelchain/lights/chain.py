"""A running chain and its lights."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pixelchain.hints import Json, Values
    from pixelchain.lights.installation import Controller
    from pixelchain.render import sources
    from pixelchain.render.strip import Strip
    from pixelchain.render.zone import Zone


class Light:
    state: Json
    source: sources.Source | None = None  # None while it shows its part of the chain's effect.
    muted = False  # Turned off during this stream.
    on_before_stream = False

    def __init__(self, config: Json, zones: list[Zone]) -> None:
        self.config = config
        self.zones = zones


class Chain:
    """Its own light comes first, and holds the state of the pixels outside any segment."""

    strip: Strip
    picture: sources.Picture | None = None
    picture_unsaved = False
    stream: sources.Stream | None = None
    streaming = False

    def __init__(
        self,
        config: Json,
        emitters: str,
        lights: list[Light],
        origin: Values,
        controller: Controller,
    ) -> None:
        self.config = config
        self.emitters = emitters
        self.lights = lights
        self.origin = origin
        self.renderer = controller.renderer
        self.patterns = controller.patterns
