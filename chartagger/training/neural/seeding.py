"""Seeding PyTorch for one training run, without changing the caller's random state."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

import torch

from chartagger.errors import ChartaggerError


def usable_device(name: str) -> torch.device:
    try:
        return torch.empty(0, device=name).device
    except (RuntimeError, AssertionError, ImportError) as error:
        cause = str(error).splitlines()[0]
        raise ChartaggerError(f"cannot use the device {name!r}: {cause}") from error


@contextlib.contextmanager
def forked_random_state(name: str = "cpu") -> Iterator[None]:
    """On leaving, the generators of the processor and of this device are put back."""
    device = usable_device(name)
    devices = [] if device.type == "cpu" else [device.index or 0]
    with torch.random.fork_rng(devices, device_type=device.type if devices else "cuda"):
        yield


def seed(number: int, name: str = "cpu") -> None:
    """Seed the processor and the named device. `torch.manual_seed` would seed all devices."""
    torch.default_generator.manual_seed(number)
    if (device := torch.device(name)).type != "cpu":
        state = torch.Generator(device).manual_seed(number).get_state()
        torch.get_device_module(device).set_rng_state(state, device)
