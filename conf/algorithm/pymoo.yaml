# Any subclass of pymoo's Algorithm, by its dotted path. `options` are its keywords. The other keys are those of nsga2.
name: pymoo
class: null
options: {}
