from tests.farm.conftest import farm_of, site, steady, write  # noqa: F401
