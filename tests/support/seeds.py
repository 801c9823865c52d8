"""What the tests on seeded random products share."""

import products
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from sigma_nb import Session


def seeded(examples):
    """Hypothesis supplies the seeds, and names the one that fails."""
    options = settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    return lambda test: options(given(random=st.randoms(use_true_random=True))(test))


def session_in(dimension):
    session = Session(cache=False)
    session.run(f"Ten = {dimension}\n{products.DECLARATIONS}{products.SPINOR_DECLARATIONS * (dimension == 10)}")
    return session
