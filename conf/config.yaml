defaults:
  - _self_
  - algorithm: null
  - problem: null
  - uncertainty: none
  - benchmark: null
  - experiment: null
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

instance: null  # a bundled name, or a YAML or JSON file
farm: null      # a farm file, instead of an instance
decision: null  # for algorithm=evaluate
objectives: null  # one to five of the problem's values; by default its own
constraints: {}   # NAME: {at_least: X, at_most: Y}
seed: 0
report_seed: null  # picks the reported lifetimes; by default the seed
figures: true   # false saves the time of drawing, in a large sweep
n_jobs: null    # all cores for a single run; in a sweep, the cores that the job was given

hydra:
  job:
    name: moo_owf
  run:
    dir: outputs/${now:%Y-%m-%d}/${now:%H-%M-%S-%f}
  sweep:
    dir: multirun/${now:%Y-%m-%d}/${now:%H-%M-%S-%f}
  callbacks:
    sweep:
      _target_: moo_owf.cli.sweep.SweepStart
  # result.nc holds the resolved config. Hydra's own copy would overwrite that of an earlier run.
  output_subdir: null
  help:
    app_name: moo_owf
    template: |
      moo_owf decides how to maintain an offshore wind farm. `moo-owf` is the same program.

      == Examples ==
      python -m moo_owf +problem=strategy +uncertainty=case2-3
      python -m moo_owf +problem=strategy +uncertainty=combined problem.turbines=80 seed=3 n_jobs=1
      python -m moo_owf +problem=strategy +algorithm=evaluate 'decision={psi1:0.955,psi2:0.571,zeta:0.004}'
      python -m moo_owf +problem=brp instance=triple problem.seasonality=0.3 +algorithm=ga
      python -m moo_owf +problem=routes instance=case2.1 algorithm.time_limit=30
      python -m moo_owf +problem=logistics farm=my/farm.yaml +algorithm=evaluate decision=current
      python -m moo_owf +problem=logistics farm=my/farm.yaml +uncertainty=handbook
      python -m moo_owf +problem=strategy objectives=cost constraints.availability.at_least=0.99
      python -m moo_owf +problem=routes +algorithm=pymoo algorithm.class=my_package.MyAlgorithm
      python -m moo_owf -m +problem=strategy +uncertainty=case2-1,case2-3 seed=0,1

      == Subcommands (each has its own --help) ==
      init DIR             write an example farm; then run plan DIR/farm.yaml
      import SOURCE DIR    write a farm from a WOMBAT config or a windIO file
      check FILE           show how a farm or weather file is understood
      plan FARM            solve every problem on a farm, and recommend one policy
      fit RECORDS          fit Weibull lives to failure records
      resume DIR           continue or extend a population search
      reproduce [PROBLEM]  recompute the papers' tables

      == Groups (GROUP=OPTION, with or without a +) ==
      $APP_CONFIG_GROUPS
      == Keys ==
      instance=NAME|FILE   farm=FILE   problem.FIELD=VALUE   decision=MAPPING|LIST|FILE
      objectives=[NAME,...]   constraints.NAME.at_least   constraints.NAME.at_most
      algorithm.pop_size   algorithm.generations   algorithm.time_limit (seconds)
      algorithm.evaluations   algorithm.simulations   algorithm.class   algorithm.options.KEY
      seed   report_seed   figures   n_jobs   hydra.run.dir=FOLDER

      -m sweeps over comma-separated values. --version prints the version, and --hydra-help Hydra's own flags.
