"""The Hydra app."""

import contextlib
import os
import sys
from pathlib import Path
from typing import Any

import hydra
import yaml
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from moo_owf.cli import sweep
from moo_owf.cli.arguments import rewrite
from moo_owf.core.errors import InputError
from moo_owf.core.paths import CONFIG_DIR


@hydra.main(config_path=str(CONFIG_DIR), config_name="config", version_base="1.3")
def app(config: DictConfig) -> None:
    """Run the job that Hydra has composed, alone or as one of a sweep."""
    hydra_config = HydraConfig.get()
    path = Path(hydra_config.runtime.output_dir)
    # Users' paths start where the command was typed, also under hydra.job.chdir.
    with contextlib.chdir(hydra_config.runtime.cwd):
        if hydra_config.mode == RunMode.MULTIRUN:
            from moo_owf.cli.sweep_job import run_sweep_job

            run_sweep_job(config, hydra_config, path)
            return
        try:
            status = _run_single(config, path)
        except InputError as error:
            # Hydra would put a line of its own before an Exception's message.
            raise SystemExit from error
    raise SystemExit(status)


def _run_single(config: DictConfig, path: Path) -> int:
    from moo_owf.cli.run_folder import RunFolder, locked
    from moo_owf.jobs.job import prepare

    try:
        raw: Any = OmegaConf.to_container(config, resolve=True)
        job = prepare(raw)
    except Exception:
        with contextlib.suppress(OSError):
            path.rmdir()  # Hydra has made it already, and it is empty.
        raise
    folder = RunFolder(path)
    with locked(folder.path):
        folder.claim(job, {}, may_continue=os.environ.get("SLURM_RESTART_COUNT", "0") != "0")
        if folder.manifest.status == "finished":
            print(f"This job has finished already. Run folder: {path}")
            return 0
        from moo_owf.cli.job import run_job

        try:
            return run_job(job, folder)
        except InputError:
            folder.discard_if_unused()  # Some input can only be judged by the problem itself.
            raise


def launch(arguments: list[str]) -> int:
    """Hand the command line to Hydra and return the exit status. Hydra's own errors become `InputError`."""
    sys.argv[1:] = rewrite(arguments)
    # Errors then come here instead of being printed by Hydra with a traceback.
    os.environ["HYDRA_FULL_ERROR"] = "1"
    with sweep.Supervisor() as supervisor:
        try:
            app()
        except SystemExit as stop:
            if isinstance(stop.__cause__, InputError):
                raise stop.__cause__ from None
            return int(stop.code or 0)
        except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
            raise InputError(_explain(error)) from None
        except Exception as error:
            if supervisor.folder is not None:
                print(f"error: the launcher failed: {_explain(error)}", file=sys.stderr)
                return supervisor.finish() or 1
            if isinstance(error, OSError) and error.filename:
                raise InputError(f"{error.filename} cannot be used: {error.strerror}") from None
            raise
        return supervisor.finish()


def _explain(error: Exception) -> str:
    reasons = [str(each).strip() for each in (error, error.__cause__) if each and str(each).strip()]
    text = "\n".join("\n".join(reasons).splitlines()[:6])
    if "hydra/launcher" in text:
        text += "\nLaunchers are extras: pip install '.[joblib]' or '.[slurm]' in the project's folder."
    return text
