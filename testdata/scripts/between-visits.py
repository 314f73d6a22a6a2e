"""Writes log E[Z^k exp(-sZ) prod(1 - exp(-gap Z))] by the plain alternating sum, in 400 digits. It needs mpmath."""
import itertools

import mpmath as mp

mp.mp.dps = 400

LAWS = [
    ("gamma", 0, 0), ("gamma", 1e-6, 0), ("gamma", 1, 0), ("gamma", 30, 0), ("inverse-gaussian", 2, 0.5),
    ("pvf", 1.5, 0.95), ("compound-poisson", 1.5, -0.7), ("compound-poisson", 0.5, -150),
    ("stable", 0, 0.3), ("stable", 0, 0.98), ("stable", 0, 1), ("lognormal", 0.01, 0), ("lognormal", 4, 0),
]
CLUSTERS = [
    (0, 0.5, [1e-12]), (0, 0.5, [1e-9] * 4), (2, 3, [1e-14, 1e-7, 0.02, 40]), (0, 0, [0.01] * 6), (0, 0, [2, 5, 900]),
    (1, 0.01, [0.001] * 4), (0, 1, [0.2] * 10), (30, 20, [0.01, 0.1, 0.3, 0.5, 1]),
    (0, 2, [1e-8, 1e-6, 1e-4, 1e-3, 0.01, 0.1, 0.3, 1, 3, 10]),
]


def moment(family, v, a, k, s):
    """E[Z^k exp(-sZ)], by Leibniz's rule on L' = -psi' L."""
    if family == "gamma" and v == 0:
        return mp.exp(-s)
    if family == "stable":
        psi, slopes = s**a, [abs(mp.ff(a, n)) * s ** (a - n) for n in range(1, k + 1)]
    else:
        c = v / (1 - a)
        psi = mp.log(1 + c * s) / v if a == 0 else ((1 + c * s) ** a - 1) / (a * c)
        slopes = [mp.rf(1 - a, n) * c**n * (1 + c * s) ** (a - 1 - n) for n in range(k)]
    m = [mp.exp(-psi)]
    for n in range(k):
        m.append(sum(mp.binomial(n, j) * slopes[j] * m[n - j] for j in range(n + 1)))
    return m[k]


def chance(family, v, a, k, s, gaps):
    if family == "lognormal":  # its integrand is positive, and needs few digits
        with mp.workdps(25):
            def integrand(b):
                z = mp.exp(b)
                return mp.npdf(b, 0, mp.sqrt(v)) * z**k * mp.exp(-s * z) * mp.fprod(-mp.expm1(-g * z) for g in gaps)
            step = mp.sqrt(v) / 50
            return step * mp.fsum(integrand(i * step) for i in range(-700, 701))
    subsets = (c for n in range(len(gaps) + 1) for c in itertools.combinations(gaps, n))
    return sum((-1) ** len(c) * moment(family, v, a, k, s + sum(c)) for c in subsets)


with open("estimators/internal/engine/frailty/testdata/between.tsv", "w") as out:
    print("family", "variance", "index", "events", "exposure", "log", "gaps", sep="\t", file=out)
    for (family, v, a), (k, s, gaps) in itertools.product(LAWS, CLUSTERS):
        log = mp.log(chance(family, mp.mpf(v), mp.mpf(a), k, mp.mpf(s), [mp.mpf(g) for g in gaps]))
        print(family, v, a, k, s, mp.nstr(log, 17), *gaps, sep="\t", file=out)
