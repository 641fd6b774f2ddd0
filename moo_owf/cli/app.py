"""The Hydra app."""

import os
import sys
from pathlib import Path
from typing import Any

import hydra
import yaml
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from moo_owf.cli.arguments import rewrite
from moo_owf.errors import InputError
from moo_owf.paths import CONFIG_DIR


@hydra.main(config_path=str(CONFIG_DIR), config_name="config", version_base="1.3")
def app(config: DictConfig) -> None:
    from moo_owf.cli.job import run_job
    from moo_owf.job import prepare

    raw: Any = OmegaConf.to_container(config, resolve=True)
    run_job(prepare(raw), Path(HydraConfig.get().runtime.output_dir))


def launch(arguments: list[str]) -> int:
    sys.argv[1:] = rewrite(arguments)
    # Errors then come here instead of being printed by Hydra with a traceback.
    os.environ["HYDRA_FULL_ERROR"] = "1"
    try:
        app()
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        reasons = [str(each).strip() for each in (error, error.__cause__) if each and str(each).strip()]
        raise InputError("\n".join("\n".join(reasons).splitlines()[:6])) from None
    return 0
