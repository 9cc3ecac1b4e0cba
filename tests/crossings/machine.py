"""Takes steps in the world and in the model, and compares the two after each."""

import asyncio
import time

from homeassistant.exceptions import HomeAssistantError
from hypothesis import HealthCheck, Phase, Verbosity, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from tests.crossings.model import UndecidedError, UnpromisedError
from tests.crossings.promises import breaches, light

STEPS = {}
PATIENCE_S = 15
SHORTENING_PATIENCE_S = 0.7
SHORTENING_S = 60
MOST_MODELS = 400


class Step:
    """A promise, which changes a model, and an `action`, which does the same in the world."""

    def __init__(self, promise, weight, choices):
        self.promise, self.weight, self.choices = promise, weight, choices
        self.name, self.topic = promise.__name__, promise.__module__.rpartition(".")[2]

    def action(self, act):
        self.act = act

    def outcomes(self, model, arguments):
        """Each model that the manual allows after this step."""
        pending = [{}]
        while pending:
            after = model.copy()
            after.answers, after.refusal = pending.pop(), None
            if self.name not in ("stroke", "undo_stroke"):
                after.strokes = ()  # As if the user had selected Done.
            try:
                self.promise(after, **arguments)
                yield after
            except UndecidedError as undecided:
                question, count = undecided.args
                pending += [after.answers | {question: answer} for answer in range(count)]


def step(weight=1, **choices):
    """Declares a step, with a list of the values that each argument can have."""

    def declare(promise):
        STEPS[promise.__name__] = Step(promise, weight, choices)
        return STEPS[promise.__name__]

    return declare


class BreachError(AssertionError):
    def __init__(self, run, problem):
        self.covered, self.steps = run.covered, list(run.steps)
        lines = [
            f"    {name}({', '.join(f'{k}={v!r}' for k, v in given.items() if v is not None)})"
            for name, given in self.steps
        ]
        start = "Left, Middle and Right" if run.covered else "Left, a gap and Right"
        super().__init__("\n".join([f"On a white Shelf with {start}:", *lines, problem]))


class Run:
    """One world from its start, and the models that still agree with it."""

    def __init__(self, world, covered, patience_s):
        self.world, self.covered, self.patience_s = world, covered, patience_s
        self.steps, self.models = [], []

    async def _start(self):
        self.models = [await self.world.open(self.covered)]
        await self._compare(None)

    async def take(self, name, arguments):
        if not self.models:
            await self._start()
        step, error = STEPS[name], None
        arguments = dict.fromkeys(step.choices) | arguments
        try:
            after = [each for model in self.models for each in step.outcomes(model, arguments)]
        except UnpromisedError:
            return
        distinct = list({repr(model): model for model in after}.values())
        if len(distinct) > MOST_MODELS:
            return
        self.models = distinct
        self.steps.append((name, arguments))
        try:
            await step.act(self.world, **arguments)
        except HomeAssistantError as refusal:
            error = str(refusal)
        except Exception as failure:
            raise BreachError(self, f"The last step failed: {failure!r}") from failure
        await self._compare(error)

    async def _compare(self, error):
        deadline = time.monotonic() + self.patience_s
        # A light that is about to change must not decide between models.
        steady = 1 if len({tuple(light(model)) for model in self.models}) == 1 else 4
        history = []
        while True:
            await self.world.rig.settle()
            seen = self.world.look(error)
            found = [breaches(model, seen) for model in self.models]
            history.append([index for index, each in enumerate(found) if not each])
            if history[-1] and history[-steady:] == [history[-1]] * steady:
                self.models = [self.models[index] for index in history[-1]]
                return
            if not history[-1] and time.monotonic() > deadline:
                lines = ["But:", *min(found, key=len)]
                raise BreachError(self, "\n    ".join(lines))


async def replay(make_world, covered, steps, patience_s):
    run = Run(make_world(), covered, patience_s)
    try:
        for name, arguments in steps:
            await run.take(name, arguments)
    finally:
        await run.world.close()
    return run


async def shortened(make_world, breach):
    """Leaves steps out for as long as it still fails. Hypothesis would need hundreds of boards."""
    deadline, size = time.monotonic() + SHORTENING_S, len(breach.steps)
    while size > 1:
        size, start = (size + 1) // 2, 0
        while start < len(breach.steps) - 1 and time.monotonic() < deadline:
            steps = breach.steps[:start] + breach.steps[:-1][start + size :] + breach.steps[-1:]
            try:
                await replay(make_world, breach.covered, steps, SHORTENING_PATIENCE_S)
                start += size
            except BreachError as shorter:
                breach = shorter
    return breach


async def explore(make_world, steps, *, covered, number, runs, length):
    """Hypothesis is not asynchronous, so it chooses the steps from a thread."""
    loop, found = asyncio.get_running_loop(), []

    def wait_for(function, *arguments):
        if not found:
            try:
                asyncio.run_coroutine_threadsafe(function(*arguments), loop).result()
            except Exception as failure:
                found.append(failure)

    class Machine(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.run = Run(make_world(), covered, PATIENCE_S)

        def teardown(self):
            if self.run.world.rig:
                asyncio.run_coroutine_threadsafe(self.run.world.close(), loop).result()
            if found:
                raise found[0]

    def rule_of(step, name):
        def take(self, arguments):
            wait_for(self.run.take, step.name, arguments)

        take.__name__ = name
        choices = {key: st.sampled_from(values) for key, values in step.choices.items()}
        return rule(arguments=st.fixed_dictionaries(choices))(take)

    for step in steps:
        for name in (f"{step.name}_{copy}" for copy in range(step.weight)):
            setattr(Machine, name, rule_of(step, name))
    chosen = settings(
        max_examples=runs,
        stateful_step_count=length,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    try:
        await asyncio.to_thread(run_state_machine_as_test, seed(number)(Machine), settings=chosen)
    except Exception:
        if not found:
            raise
    for failure in found:
        raise await shortened(make_world, failure) if isinstance(failure, BreachError) else failure
