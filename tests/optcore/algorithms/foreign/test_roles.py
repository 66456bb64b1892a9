import pytest
from hypothesis import given
from hypothesis import strategies as st

from optcore import ConfigError
from optcore.algorithms.adapters.inspection.roles import read_roles
from optcore.algorithms.adapters.spec import Parameter

LETTERS = {
    "objective": "f", "lower": "l", "upper": "u", "bounds": "b", "dim": "d", "population": "N",
    "iterations": "T", "budget": "B", "seed": "s", "start": "x", "step": "σ", "unused": "0",
    "false": "n", None: "-",
}  # fmt: skip


def read(signature, **mapped):
    parameters = []
    for word in signature.split():
        name, _, default = word.partition("=")
        parameters.append(Parameter(name, eval(default)) if default else Parameter(name))
    roles = read_roles(parameters, mapped)
    return "".join(LETTERS[roles.get(parameter.name)] for parameter in parameters)


@pytest.mark.parametrize(
    ("signature", "meaning"),
    [
        ("objf lb ub dim SearchAgents_no Max_iter", "fludNT"),
        ("objf lb ub dim n N_IterTotal", "fludNT"),
        ("objf lb ub dim N Max_time", "fludNT"),
        ("objf lb ub dim n MaxGeneration", "fludNT"),
        ("ObjFun LB UB dim hiker MaxIter", "fludNT"),
        ("pop M c d dim fobj", "NTludf"),
        ("N M_Iter LB UB Dim F_obj", "NTludf"),
        ("nSol MaxIter Low Up Dim CostFunction", "NTludf"),
        ("N Max_FEs lb ub dim fobj", "NBludf"),
        ("SearchAgents_no Tmax ub lb dim fobj fhd", "NTuldff"),
        ("fhd Dimension Particle_Number Max_Gen VRmin VRmax func_num", "fdNTlu0"),
        ("CostFunction nVar VarMin VarMax MaxIt nPop w c1 ShowIterInfo", "fdluTN--n"),
        ("fitness max_iter n dim minx maxx", "fTNdlu"),
        ("cost i_max n_whales n min_x max_x", "fTNdlu"),
        ("fobj bounds mut=0.8 crossp=0.7 popsize=20 its=1000", "fb--NT"),
        ("f bounds F=0.5 CR=0.9 NP=40 G=100 seed=42", "fb--NTs"),
        ("hunters=5 min_values=[-5] max_values=[5] iterations=50 target_function=len", "-luTf"),
        ("func x0 bounds T=1000 alpha=0.9 n_iterations=500 step_size=0.1", "fxb--T-"),
        ("fun initial_guess max_iters=100 max_iters_without_improvement=10", "fxT-"),
        ("mean sigma bounds n_max_resampling=100 seed=None population_size=None", "xσb-sN"),
        ("obj_func xmin xmax D n_moths max_evals v_max=4 w_min=0.4", "fludNB--"),
        ("func bounds seed=None rng=None", "fbs-"),
        ("func x0 T_max=100 T_min=1e-7 L=300", "fx---"),
        ("f lb ub cost=0.5 iteration=0 n_elites=2", "flu---"),
    ],
)
def test_signatures_as_people_write_them(signature, meaning):
    assert read(signature) == meaning


@given(st.permutations(["fobj", "lb", "ub", "dim", "nPop", "MaxIt", "beta"]))
def test_the_order_of_the_arguments_does_not_matter(names):
    meanings = dict(zip(names, read(" ".join(names)), strict=True))
    assert meanings == {
        "fobj": "f", "lb": "l", "ub": "u", "dim": "d", "nPop": "N", "MaxIt": "T", "beta": "-",
    }  # fmt: skip


def test_a_map_wins_over_the_names():
    assert read("f a b T laps", laps="iterations") == "flu-T"
    assert read("f lb ub T", T="setting") == "flu-"


def test_a_wrong_map_is_refused():
    with pytest.raises(ConfigError, match="unknown argument 'lap'; the nearest is 'laps'"):
        read("f laps", lap="iterations")
    with pytest.raises(ConfigError, match="'turns' is no role for laps"):
        read("f laps", laps="turns")
