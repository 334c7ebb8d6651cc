import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# The tests read English unless they ask for German, whatever this machine speaks.
os.environ.pop("RISKBLATT_LANG", None)
os.environ["LANGUAGE"] = "en"
