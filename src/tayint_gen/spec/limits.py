"""Limits on a spec. Each sits well above real use, and keeps a refusal quick."""

FILE_BYTES = 2_000_000
YAML_DEPTH = 16
YAML_VALUES = 100_000  # counted with every alias written out
YAML_ALIASES = 1_000
NESTING = 50  # brackets, signs and powers inside one expression
EXPONENT = 1_000
DEGREE = 400
DIGITS = 2_000
SPECIAL_ARGUMENT = 200  # gamma and its kin are evaluated exactly at integers
KINEMATIC_TERMS = 2_000  # an expanded propagator, rule or numerator
MASS_TERMS = 60  # a graph's mass, which is squared
COEFFICIENT_TERMS = 200_000  # an expanded prefactor or coefficient
READING_STEPS = 2_000_000  # for one spec; a step takes about a microsecond
STEPS_PER_TOKEN = 5
STEPS_PER_TERM = 10
NAME_LENGTH = 40  # Fortran allows 63 characters, suffix included
LINES = 40
LOOPS = 8
EXTERNAL_MOMENTA = 12
PARAMETERS = 64
RULES = 200
TERMS = 2_000
POWER = 50
DIMENSION = 50
RANK = 20
ORDER = 20
