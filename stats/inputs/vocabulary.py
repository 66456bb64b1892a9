"""The well-known names: of columns, measures, summaries, problems and algorithms.

Only these establish what something is. A name that is missing here costs a question, while a
name that has two meanings in practice causes a misreading, and so does not belong here.
"""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

#: The names of each role, the surest first. Each may end in "name", "id" and the like.
_ROLES = {
    "algorithm": (
        "algorithm",
        "algorithms|algo?s?|methods?|optimi[sz]ers?|solvers?",
        "optimi[sz]ation(algorithm|method)|classifiers?|(meta)?heuristics?|algoritmos?|algorithme"
        "|algorithmus|algorytm|algoritma|m[eé]todo|m[eé]thode|metoda|алгоритм|метод|算法",
        "modelo?s?|approach|technique|variant|strategy|[ck]onfig(ura[ct]\\w+)?|learner|sampler|version",
    ),
    "problem": (
        "problem",
        "problems|functions?|func|datasets?",
        "(test|bench(mark)?|obj(ective)?|cec|fitness)(functions?|func?|problems?|f)|fun|fn|prob"
        "|f(?=id|name|no|num)|funci[oó]n|fun[cç][aã]o|fonction|funktion|funzione|funkcja|problema|функция"
        "|(测试)?(函数|问题)",
        "benchmarks?",
        "instances?|inst|inst[aâ]ncia|iid",
        "task|(test)?case|test(?=name)|scenario",
        "(problem|instance)size|(n|num|numberof)?cities",
    ),
    "dim": (
        "dim",
        "dims|dimensions?|(n|num|problem)(dims?|dimensions?)|dimensionality|维度|d"
        "|dimensi(oni|one|ón|ones)|dimens[aã]o|wymiar",
        "(n|num|numberof)(vars?|variables)",
    ),
    "run": (
        "run|trial|rep|repeat|repetition|replicate|replication|execution|(id|n)run|ejecuci[oó]n"
        "|execu[cç][aã]o",
        "fold",
    ),
    "seed": ("(random|rng|run|trial)?seed|randomstate|semilla|semente",),
    "progress": (
        "iter(ation)?s?|gen(eration)?s?|epochs?|steps?|milestone|checkpoint"
        "|(iter|gener)aci[oó]n(es)?",
    ),
    "measure": ("(quality)?indicator|metrics?|measures?|stat(istic)?s?",),
    "runs": (
        "(n|num|noof|numberof|total)?(runs|trials|seeds|reps|repeats)|(run)?count|ejecuciones",
    ),
    "suite": ("(benchmark|test)?suite",),
    "group": ("group",),
    "status": ("status",),
    "feasible": ("(is)?feasible|isvalid|validsolution",),
    "violation": ("(constraint)?violation",),
    "evaluations": ("(n|num|total|used|f|function|func)?(evals?|evaluations|fes)|nfev?|fe",),
    "budget": ("budget|max(fes?|evals|evaluations|nfe)",),
    "last_improvement": ("lastimprovement",),
    "seconds": ("seconds",),
}
_ENDINGS = "names?|id|no|nr|num|number|index|idx|label|file"
_ROLE_FORMS = [
    (role, rank, re.compile(f"(?:nombre|nome|nameof)?(?:{names})(?:{_ENDINGS})?"))
    for role, ranks in _ROLES.items()
    for rank, names in enumerate(ranks)
]

#: The words of which the name of a measure is made, as in mean_best_fitness.
_STATISTICS = {
    "spread": "variance varianza var iqr sem se stderr standarderror ci q1 q3 quartile percentile",
    "std": "standarddeviation stddeviation stddev stdev stdv std sd desvio desviacion desviación "
    "écart σ 标准差",
    "mean": "mean average avg aver ave promedio media média medio médio moyenne mittelwert "
    "sredni średni srednia średnia ortalama 均值 平均值 平均 μ",
    "median": "median med mediana médiane",
    "worst": "worst maximum max peor pior pire najgorszy 最差 最差值",
    "best": "best minimum min mejor melhor meilleur najlepszy 最优 最优值",
}
_SPREADS = ("std", "spread")
_OBJECTIVES = ("cost", "objective")
_SUBJECTS = {
    "aside": "place "
    "time times runtime walltime cputime exectime seconds secs sec ms duration elapsed "
    "cpu memory timestamp date tiempo tempo temps evals evaluations fe fes nfe nfev iterations "
    "iteration iter iters nit generations generation gen gens epochs success successes successful "
    "sr converged convergence curve curves history rank ranks ranking rankings pvalue pvalues "
    "pval win wins ties losses calls mem mb peak penalty initial improvement speedup operations "
    "significance wilcoxon friedman nemenyi posthoc individual position positions pos diversity "
    "ctime nodes moves bytes restarts zeit czas éxito exito sucesso convergencia 时间 成功率",
    "error": "errors error err gap regret rpd arpd erro erreur blad błąd",
    "merit": "accuracy acc auc hypervolume hv nhv reward rewards profit recall f1score fscore "
    "revenue coverage throughput utility sharpe",
    "fault": "igd gd ep rmse mse mae sse",
    "cost": "cost costs loss makespan distance length costo custo distancia",
    "objective": "objective objetivo obj fitness fit fval fvalue fx gbest 适应度",
    "value": "values value val valor results result res resultado scores score rawy",
}
_FILLERS = (
    "final found sofar absolute abs relative rel of the function metric indicator percent pct "
    "percentage total execution statistics stats rate wall run test solution dev deviation tour "
    "route path global f y s in km kwh usd totale tasa taxa padrao padrão"
)
_KIND = {w: kind for kind, text in (_STATISTICS | _SUBJECTS).items() for w in text.split()}
_KIND |= dict.fromkeys(_FILLERS.split(), "")
_PART = re.compile(
    "|".join(sorted((w for w in _KIND if len(w.encode()) > 2), key=len, reverse=True))
)

_SIZE = re.compile(
    "(n|num|no|noof|numberof)?(features?|attributes?|samples|instances|examples|classes|nodes|cities"
    "|vertices|edges|jobs|machines|items|customers|constraints|objectives|vehicles)"
    "|(problem|instance)?size|(vehicle)?capacity|lb|ub|range|bounds|year"
)
_LIMIT = re.compile(
    "(n|num|no|noof|numberof)?(agents|particles|ants|wolves)|(pop|population|swarm)(size)?|n?pop"
    "|poblaci[oó]n|popula[cç][aã]o"
    "|max(imum)?(iter(ation)?s?|gen(eration)?s?|epochs|time)|timelimit"
)
_SETTING = re.compile(
    "[fwk]|cr|np|c[12]|p[cm]|lr|alpha|beta|gamma|rho|sigma|inertia(weight)?w?|temperature|elitism"
    "|(mutation|crossover|cooling|learning|evaporation)(rate|prob(ability)?|factor)|tournamentsize"
    "|param.+|lambda|mu|tau|(initial|min|max|final)?temp(erature)?|(tabu)?tenure|stepsize"
)
_COUNT = re.compile(
    r"(?i:n_|num_|nb_|num |number[ _]of[ _]|no\.? of ).+|(num|count)[A-Z_].+|.+[ _][Cc]ount"
)
_NO_RESULT = re.compile(
    "no|nr|s[lr]?no|id|index|idx|row|unnamed[0-9]+|host(name)?|comments?|notes?|message|x[0-9]*"
    "|(lower|upper)bound"
)
_OPTIMUM = re.compile(
    "f(min|max|opt|star|global)|opt|[oó]p?timo|ideal|target|bks|bias"
    "|(global|known|true|theoretical)(min"
    "|minimum|optimum)|(optimum|optimal|bestknown|knownbest)(value|solution|result|fitness|cost"
    "|length|distance|makespan|ref)?"
)
_TALLY = "wins?|ties?|draws?|loss(es)?|better|worse|equal|similar|best"
_SURE_SUMMARY = re.compile(
    r"(overall|grand|geometric|total)? ?(mean|average|avg|ave|std|stdev|sd|std dev|variance|total"
    r"|standard deviation|overall)( value| error| fitness| accuracy)?"
    r"|((mean|average|avg|ave|overall|final|total|sum|sum of) ?)*"
    r"rank(s|ing| sum| of a run| by mean)?"
    r"|(.* )?(friedman|wilcoxon|nemenyi|p ?values?|w [tdl] [tl])( .*)?"
)
_SUMMARY = re.compile(rf"(no of |number of |total )?(({_TALLY}) ?)+|sum|optimum|wtl")
_SIGNS = re.compile(r"[+\-−=≈~<>]( ?/ ?[+\-−=≈~<>])+|[+=≈]")

_DATA_SETS = "iris|wine|glass|sonar|ionosphere"
_PROBLEM = re.compile(
    r"(?<![^\W_])(?:(?:cec[ _-]?[0-9]{2,4}[/ _-]*|bbob[/ _-]*)?(?:f|fn|func?|function|problem)"
    r"[ _-]?[0-9]+(?![0-9]|\.[0-9]| ?score)|cec(?:0[1-9]|10)(?![0-9])|g[012][0-9](?![0-9])"
    r"|(?:zdt|dtlz|wfg|uf|maf|lsmop|mw|rc)[0-9]+|(?:berlin|eil|kro[a-e]|att|pr|ch|rat)[0-9]{2,4}"
    r"|(?:shifted[ _]?|rotated[ _]?)*(?:sphere|rastrigin|ackley|rosenbrock|griewan[gk]+|schwefel"
    r"|levy|zakharov|michalewicz|branin|schaffer|beale|booth|easom|eggholder|himmelblau|hartmann?"
    r"|shekel|weierstrass|alpine|quartic|penali[sz]ed|styblinski[ _-]?tang|salomon|elliptic|matyas"
    r"|ellipsoid|bent[ _]?cigar|discus|katsuura|happy[ _]?cat|dixon[ _-]?price|goldstein[ _-]?price"
    r"|bohachevsky|bukin|colville|drop[ _-]?wave|mccormick|kowalik|powell[ _]sum|de ?jong"
    r"|(?:six|three|[36])[ _-]?hump|welded[ _]?beam|pressure[ _]?vessel|speed[ _]?reducer"
    r"|gear[ _]?train|three[ _-]?bar[ _]?truss|(?:tension|compression)[ _]spring"
    rf"|cantilever[ _]?beam|onemax|leadingones|{_DATA_SETS})"
    r"(?:[ _]?[12][._][0-9]{1,2}(?![0-9])|[0-9](?![0-9]))?(?-i:(?![a-z])))",
    re.IGNORECASE,
)
_ALGORITHM = re.compile(
    "[a-z]{0,4}(?:PSO|GWO|WOA|SHADE|CMAES|TLBO|HHO)|DE|GA|ES|SA|CS|BA|FA|ABC|ACO|SCA|SSA|MFO|MVO"
    "|GSA|JADE|jSO|jDE|SaDE|CMA|NSGA(?:II|III)?|MOEAD?|SPEA|IBEA|ILS|VNS|GRASP|Tabu|BFGS|Jaya"
    "|BBO|SMA|AOA|ALO|GOA|MPA|FPA|SVM|kNN|MLP|XGBoost|greedy|genetic|annealing|firefly|cuckoo"
    "|randomsearch|randomforest|neldermead|hillclimbing|differentialevolution|HC"
    "|(particleswarm|greywolf|antcolony)(optimi[sz](ation|er))?|(cuckoo|tabu|harmony)search"
    "|(whaleoptimi[sz]ation|genetic|firefly)algorithm|simulatedannealing|proposed|ours",
    re.IGNORECASE,
)
DIM = re.compile(
    r"(?<![a-z0-9])(?:d|dims?|dimensions?|n?vars)[ _=:-]*([1-9][0-9]{0,5})(?![0-9a-z]|\.[0-9])"
    r"|(?<![a-z0-9.])([1-9][0-9]{0,5})(?:d|(?:[ -]d|[ _-]dims?)(?![ _=:-]+[0-9])|dims?"
    r"|[ _-]?dimension(?:s|al)?)(?![a-z0-9])"
    r"|(?<=[a-z0-9])(?-i:(?<![A-Z])D)([1-9][0-9]{0,5})(?![0-9a-z])",
    re.IGNORECASE,
)
RUN = re.compile(
    r"(?<![a-z0-9])(?:run|trial|seed|rep|repeat|repetition|execution|fold)[ _=#.-]*0*([0-9]+)"
    r"(?![0-9a-z])",
    re.IGNORECASE,
)
_CAPITAL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{3})")
STEP = re.compile(r"(?:it|iter|iteration|gen|generation|epoch|step|fes?|evals?)\W*_?[0-9]+", re.I)


class Measure(NamedTuple):
    """What a name such as `Mean error` says of its numbers.

    `statistic` and `subject` are keys of the tables above, or empty. `about` holds the subject's
    own words, which tell HV from accuracy, and `unknown` those that mean nothing here.
    """

    statistic: str
    subject: str
    about: frozenset[str]
    unknown: tuple[str, ...]

    @property
    def is_known(self) -> bool:
        return bool(self.statistic or self.subject)


def plain(cell: str) -> str:
    """Return a cell without letter case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", cell.casefold())


def words(cell: str) -> list[str]:
    """Split a name at punctuation, and where a capital starts a word, as in `ACOLength`."""
    return re.findall(r"[^\W_]+", _CAPITAL.sub(" ", cell).casefold())


def clean_name(cell: str) -> str:
    """Return a name on one line, without the apostrophe that keeps `=x` text in a spreadsheet."""
    cell = re.sub(r"\x1b\[[0-9;]*m|[\0-\x08\x0e-\x1b]", "", cell)  # a terminal's colours
    return re.sub(r"^'(?=[=+\-@])", "", " ".join(cell.split()))


@lru_cache(maxsize=4096)
def ranked_role(cell: str) -> tuple[str, int]:
    """Return the role that a column's name states, if any, and a rank that is lower if surer."""
    name = plain(re.sub(r"(?<=\w{3}) *\(\w{1,3}\)$", "", cell[:80]))
    return next(((role, rank) for role, rank, form in _ROLE_FORMS if form.fullmatch(name)), ("", 0))


def role_of(cell: str) -> str:
    return ranked_role(cell)[0]


@lru_cache(maxsize=4096)
def measure_of(cell: str) -> Measure:
    """Take the name of a measure apart."""
    text = " ".join(words(re.sub(r"^ep$", "epochs", cell[:300])))  # the indicator is EP
    text = re.sub(r"(macro|micro|weighted) f1\b|\bf1 (macro|micro|weighted)", "f1score", text)
    text = re.sub(r"(?<=\btest )f1\b(?! score)", "f1score", text)
    text = re.sub(r"\b(p|standard|f1|so|raw) (?=val|dev|err|score|far|y\b)", r"\1", text)
    parts: list[str] = []
    for word in text.split():
        pieces = _PART.findall(word)
        parts += pieces if word not in _KIND and "".join(pieces) == word else [word]
    kinds = {_KIND.get(part) for part in parts}
    statistic = next((kind for kind in _STATISTICS if kind in kinds), "")
    if statistic == "std" and "mean" in kinds and not re.search(r"(?i)\bof\b", text):
        statistic = "mean"  # as in "mean ± std"
    subject = next((kind for kind in _SUBJECTS if kind in kinds), "")
    about = frozenset(part for part in parts if subject and _KIND.get(part) == subject)
    return Measure(statistic, subject, about, tuple(p for p in parts if p not in _KIND))


def is_measure(cell: str) -> bool:
    """Whether a name is that of a measure and nothing besides."""
    return measure_of(cell).is_known and not measure_of(cell).unknown


def is_result(cell: str) -> bool:
    """Whether a name may be that of a result, and not of a time or a spread."""
    measure = measure_of(cell)
    return measure.is_known and measure.subject != "aside" and measure.statistic not in _SPREADS


def is_objective(cell: str) -> bool:
    """Whether a name says that a number is the objective itself, as `best_fitness` does."""
    statistic, subject, about, _ = measure_of(cell)
    return (statistic == "best" and subject in ("", *_OBJECTIVES)) or "objective" in about


def is_pair(names: Sequence[str]) -> bool:
    """Whether two names are those of an error and of the objective itself."""
    others = [name for name in names if measure_of(name).subject != "error"]
    if len(names) != 2 or len(others) != 1:
        return False
    other = measure_of(others[0])
    return is_objective(others[0]) or other.subject in _OBJECTIVES or other[:2] == ("mean", "")


def choose_measure(names: Sequence[str], with_runs: bool) -> list[str]:
    """Return the result among the names of measures, or nothing if that is in doubt.

    A run's result is its best value, and that of several runs is their mean. Two names are
    returned only for an error beside its objective.
    """
    results = {name: measure_of(name) for name in names if is_result(name)}
    subjects = {m.about: name for name, m in results.items() if m.subject not in ("", "value")}
    if len(subjects) > 1 and not is_pair(list(subjects.values())):
        return []
    own = {s: [n for n, m in results.items() if m.statistic == s] for s in ("", *_STATISTICS)}
    single, means = own[""] + own["best"], own["mean"] or own["median"]
    if with_runs:  # of a population, `max` may be the best
        found = [] if "max" in " ".join(own["worst"]).lower() else single or means
    elif means:
        found = [] if own[""] else means
    else:
        found = [] if own["worst"] else single
    return found if len(found) == 1 or is_pair(found) else []


@lru_cache(maxsize=4096)
def split_measure(cell: str) -> tuple[str, str]:
    """Split a name such as `PSO_mean` into the name and the measure that ends or starts it."""
    if is_measure(cell):
        return "", cell
    cuts = [cut for cut in re.finditer(r"[_ .:(/-]+", cell[:80]) if cut.start() > 0]
    for cut in cuts:
        if is_measure(cell[cut.end() :]):
            return cell[: cut.start()], cell[cut.end() :].rstrip(")")
    for cut in reversed(cuts):
        if is_measure(cell[: cut.start()]):
            return cell[cut.end() :].rstrip(")"), cell[: cut.start()]
    return cell, ""


def is_size(cell: str) -> bool:
    """Whether a header names a size of the problem, of the population or of the budget."""
    is_count = cell.startswith("#") and len(cell) > 1
    return is_count or any(form.fullmatch(plain(cell)) for form in (_SIZE, _LIMIT))


def is_setting(cell: str) -> bool:
    """Whether a header names a setting of an algorithm."""
    return any(form.fullmatch(plain(cell)) for form in (_SETTING, _LIMIT))


def is_count(cell: str) -> bool:
    """Whether a header names a count of anything, as `n_routes` does."""
    return bool(_COUNT.fullmatch(cell)) and not is_result(cell)


def is_optimum(cell: str) -> bool:
    """Whether a header names the optimum of a problem, or the best value known."""
    star = re.fullmatch(r"[fF](\(x|_?i)?[ ^]?\*\)?", cell)
    return bool(star or _OPTIMUM.fullmatch(plain(DIM.sub("", cell))))


def is_no_result(cell: str) -> bool:
    """Whether a header names an id, a remark, a coordinate, a quartile or an optimum."""
    sign = re.fullmatch("#|[257][05]%|.*([a-z]I[Dd]|[ _](?i:id|idx|index))", cell)
    return bool(sign or _NO_RESULT.fullmatch(plain(cell))) or is_optimum(cell)


def is_summary(cell: str, surely: bool = False) -> bool:
    """Whether a label names a summary of other rows. `Mean` does so surely, and `Best` may."""
    cell = clean_name(cell)
    text = " ".join(words(cell[:80]))
    if _SIGNS.fullmatch(cell) or _SURE_SUMMARY.fullmatch(text):
        return True
    measure = measure_of(cell)
    statistic = is_measure(cell) and bool(measure.statistic or measure.subject == "aside")
    return not surely and bool(statistic or _SUMMARY.fullmatch(text))


def problem_in(text: str) -> re.Match[str] | None:
    """Find a name such as F5 or Rastrigin that stands as a word of its own."""
    return _PROBLEM.search(text[:300])


def is_minimised(text: str) -> bool:
    """Whether a text names a function, a suite or a kind of problem that is always minimised."""
    if re.search(r"(?i)cec|bbob|tsp|vrp|cities|^func|function|^[a-z]\w+/\w+$", text):
        return True
    return bool(problem_in(text)) and not re.search(f"(?i){_DATA_SETS}", text)


def algorithm_in(text: str) -> str | None:
    """Find a word that is the name of a well-known algorithm. In prose, `de` is none."""
    found = re.findall(r"[^\W\d_]+", text[:300]) if "->" not in text else []  # a route
    if " " in text:
        found = [word for word in found if word[1:] != word[1:].lower() or len(word) > 4]
    return next(filter(_ALGORITHM.fullmatch, [*found, plain(text[:300])]), None)


def is_known(cell: str) -> bool:
    """Whether a name is well known, as anything."""
    return bool(role_of(cell) or is_measure(cell) or algorithm_in(cell) or problem_in(cell))


def dim_in(text: str) -> int | None:
    """Find the one dimension that a text states, as in D30 or 30-D."""
    dims = {int(match[1] or match[2] or match[3]) for match in DIM.finditer(text)}
    return dims.pop() if len(dims) == 1 else None


def role_by_labels(labels: Iterable[str]) -> str:
    """Return the role that the labels of rows or columns show by being well known, if any."""
    names = [label for label in dict.fromkeys(labels) if label][:200]
    if not names:
        return ""
    for role, form in (("run", RUN), ("progress", STEP), ("dim", DIM)):
        if all(map(form.fullmatch, names)):
            return role
    found = [match[0].casefold() for match in map(problem_in, names) if match]
    problems = len(found) if len(set(found)) > 1 or len(found) == len(names) == 1 else 0
    algorithms = sum(algorithm_in(name) is not None for name in names)
    if not (algorithms or problems) and all(map(RUN.search, names)):
        return "run" if len({RUN.sub("", name) for name in names}) == 1 else ""
    if not algorithms and 2 * problems >= len(names):
        return "problem"
    return "algorithm" if 12 * algorithms >= len(names) and not problems else ""
