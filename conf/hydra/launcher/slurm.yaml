# A ready Slurm launcher: -m hydra/launcher=slurm hydra.launcher.partition=NAME. It needs the `slurm` extra.
defaults: [submitit_slurm, _self_]
cpus_per_task: 2
mem_gb: 2
timeout_min: 60
array_parallelism: 64
# A job that runs out of time saves its best so far. nsga2 and ga are requeued this often, and continue from there.
max_num_timeout: 10
