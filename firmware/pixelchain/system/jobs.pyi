"""To mypy, each job is its own `run`, so a call with wrong arguments is an error."""

from pixelchain.commands.visiting import (
    board_facts,
    choosing,
    configuring,
    describing,
    editing,
    maintenance,
    marking,
    own_effects,
    picture_pages,
    pixels,
    preset_news,
    preview,
    reading_own,
    routing,
    saved_patterns,
    saving_own,
    saving_pattern,
    shape_pages,
    shows,
    text,
    trials,
    update,
    wiping,
)
from pixelchain.config.visiting import (
    adjusting,
    applying,
    differences,
    factory_reset,
    joins,
    planning,
    probe,
    shape_files,
    shaping,
    starting,
    storing,
)
from pixelchain.effects.visiting import checker, compiler, playlist_format, recompiling
from pixelchain.lights.visiting import (
    begin,
    dim,
    lighting_up,
    loading_pixels,
    making_room,
    marks,
    next,
    one_shots,
    putting_away,
    releasing,
    scroll,
    state_file,
    step,
    stop,
    whole_looks,
)
from pixelchain.network.visiting import discovery, handshake, long_json
from pixelchain.provisioning.visiting import (
    going_online,
    improv,
    pairing,
    portal,
    pressing,
    staying_online,
)
from pixelchain.system.visiting import proving
from pixelchain.visiting import services, start_up

BOARD_FACTS = board_facts.run
CHOOSING = choosing.run
CONFIGURING = configuring.run
DESCRIBING = describing.run
EDITING = editing.run
MAINTENANCE = maintenance.run
MARKING = marking.run
OWN_EFFECTS = own_effects.run
PICTURE_PAGES = picture_pages.run
PIXELS = pixels.run
PRESET_NEWS = preset_news.run
PREVIEW = preview.run
READING_OWN = reading_own.run
ROUTING = routing.run
SAVED_PATTERNS = saved_patterns.run
SAVING_OWN = saving_own.run
SAVING_PATTERN = saving_pattern.run
SHAPE_PAGES = shape_pages.run
SHOWS = shows.run
TEXT = text.run
TRIALS = trials.run
UPDATE = update.run
WIPING = wiping.run
ADJUSTING = adjusting.run
APPLYING = applying.run
DIFFERENCES = differences.run
FACTORY_RESET = factory_reset.run
JOINS = joins.run
PLANNING = planning.run
PROBE = probe.run
SHAPE_FILES = shape_files.run
SHAPING = shaping.run
STARTING = starting.run
STORING = storing.run
CHECKER = checker.run
COMPILER = compiler.run
PLAYLIST_FORMAT = playlist_format.run
RECOMPILING = recompiling.run
DIM = dim.run
BEGIN = begin.run
LIGHTING_UP = lighting_up.run
LOADING_PIXELS = loading_pixels.run
MAKING_ROOM = making_room.run
NEXT = next.run
MARKS = marks.run
ONE_SHOTS = one_shots.run
PUTTING_AWAY = putting_away.run
RELEASING = releasing.run
SCROLL = scroll.run
STATE_FILE = state_file.run
STEP = step.run
STOP = stop.run
WHOLE_LOOKS = whole_looks.run
DISCOVERY = discovery.run
HANDSHAKE = handshake.run
LONG_JSON = long_json.run
GOING_ONLINE = going_online.run
IMPROV = improv.run
PAIRING = pairing.run
PORTAL = portal.run
PRESSING = pressing.run
STAYING_ONLINE = staying_online.run
PROVING = proving.run
SERVICES = services.run
START_UP = start_up.run
