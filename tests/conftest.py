from hypothesis import HealthCheck, settings

collect_ignore = ["lab_pages.py"]  # it needs Playwright, which only the browser tests install

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("seeded"), derandomize=False, max_examples=600
)
settings.load_profile("seeded")
