"""By default the same few cases each time; `--hypothesis-profile=long` tries many new ones."""

from hypothesis import HealthCheck, settings

COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("long", max_examples=3000, **COMMON)
settings.register_profile("quick", max_examples=80, derandomize=True, **COMMON)


def pytest_configure(config):
    settings.load_profile(config.getoption("--hypothesis-profile") or "quick")
