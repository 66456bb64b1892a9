"""Second writings of the rivals that no library has in their authors' form.

Each moves one member at a time, as the authors' code does, and shares no step with optcore. They
show whether batching has changed a method; they are no outside check of how its source was read.
"""

import math

import numpy as np

from optcore.algorithms.hloa import PALETTE

SIZE, DIM, LAST, BOUND = 30, 10, 100, 100.0
SIGMA = (math.gamma(2.5) * math.sin(0.75 * math.pi) / (math.gamma(1.25) * 1.5 * 2**0.25)) ** (2 / 3)


class Run:
    """The members `x` with their values `f`, and the best point so far."""

    def __init__(self, objective, seed):
        self.objective, self.rng = objective, np.random.default_rng(seed)
        self.u, self.best, self.least = self.rng.random, None, math.inf
        self.x = self.rng.uniform(-BOUND, BOUND, (SIZE, DIM))
        self.f = np.array([self.value(point) for point in self.x])

    def value(self, point):
        value = self.objective(point)
        if value < self.least:
            self.best, self.least = point.copy(), value
        return value

    def move(self, i, point, greedy=True):
        point = np.clip(point, -BOUND, BOUND)
        value = self.value(point)
        if value <= self.f[i] or not greedy:
            self.x[i], self.f[i] = point, value

    def generations(self):
        """Yield t, t / T and the best point at the generation's start."""
        return ((t, t / LAST, self.best) for t in range(1, LAST + 1))

    def some(self, count):
        return self.x[self.rng.choice(SIZE, count, replace=False)]

    def sign(self):
        return 1 if self.u() < 0.5 else -1

    def levy(self):
        return self.rng.normal(0, SIGMA, DIM) / abs(self.rng.normal(size=DIM)) ** (2 / 3)

    def weak(self):
        return (self.f.max() - self.f) <= 0.3 * (self.f.max() - self.least)

    def rescued(self):
        a, b = self.some(2)
        return self.best + (a + self.sign() * b) / 2


def ao(s):
    j = np.arange(1, DIM + 1)
    radius, angle = 10 + 0.0265 * j, 3 * np.pi / 2 - 0.005 * j
    for t, tau, best in s.generations():
        g, quality = 2 * s.u() - 1, t ** ((2 * s.u() - 1) / (1 - LAST) ** 2)
        for i, x in enumerate(s.x):
            if tau <= 2 / 3 and s.u() < 0.5:
                y = best * (1 - tau) + (x.mean() - best) * s.u()
            elif tau <= 2 / 3:
                spiral = radius * np.cos(angle) - radius * np.sin(angle)
                y = best * s.levy() + s.some(1)[0] + spiral * s.u()
            elif s.u() < 0.5:
                y = 0.1 * (best - s.x.mean(axis=0)) - s.u() + 0.1 * BOUND * (2 * s.u() - 1)
            else:
                y = quality * best - g * x * s.u() - 2 * (1 - tau) * s.levy() + g * s.u()
            s.move(i, y)


def bwo(s):
    for _, tau, best in s.generations():
        balance, fall = (1 - tau / 2) * s.u(SIZE), 0.1 - 0.05 * tau
        for i, x in enumerate(s.x):
            other, r1, r2 = s.x[(i + s.rng.integers(1, SIZE)) % SIZE], s.u(), s.u()
            y = r1 * best - r2 * x + 2 * r2 * (1 - tau) * 0.05 * s.levy() * (other - x)
            if balance[i] > 0.5:
                order = s.rng.permutation(DIM)
                for j, k in enumerate(order):
                    wave = math.cos(360 * r2) if j % 2 else math.sin(360 * r2)
                    y[j] = x[k] + (other[order[0]] - x[k]) * (1 + r1) * wave
            s.move(i, y)
        for i in np.flatnonzero(balance <= fall):
            step = s.u() * 2 * BOUND * math.exp(-2 * SIZE * fall * tau)
            s.move(i, s.u() * s.x[i] - s.u() * s.some(1)[0] + step)


def doa(s):
    beta1, beta2, group = 4 * s.u() - 2, 2 * s.u() - 1, round(2 + (SIZE / 2 - 2) * s.u())
    for _ in s.generations():
        for i, weak in enumerate(s.weak()):
            if weak:
                y = s.rescued()
            elif s.u() >= 0.5:
                y = (math.exp(beta2) * s.some(1)[0] + s.sign() * s.x[i]) / 2
            elif s.u() < 0.7:
                y = beta1 * (s.some(group) - s.x[i]).mean(axis=0) - s.best
            else:
                y = s.best + beta1 * math.exp(beta2) * (s.some(1)[0] - s.x[i])
            s.move(i, y)


def fox(s):
    least_time = 1.0
    for _, tau, best in s.generations():
        for i in range(SIZE):
            if s.u() < 0.5:
                y = best + s.rng.normal(size=DIM) * least_time * 2 * (1 - tau)
            else:
                times = s.u(DIM)
                speed = np.linalg.lstsq(times[:, None], best)[0][0]
                jump = 0.5 * 9.81 * (times.mean() / 2) ** 2
                y = 0.5 * speed * times * jump * (0.18 if s.u() > 0.18 else 0.82)
                least_time = min(least_time, times.mean())
            s.move(i, y, greedy=False)


def hloa(s):

    for t, tau, _ in s.generations():
        worst = s.f.argmax()
        for i, weak in enumerate(s.weak()):
            a, b, c, d = s.some(4)
            if s.u() < 0.5:
                c1, c2 = s.rng.choice(PALETTE, 2, replace=False)
                colour = np.sin(a) - np.cos(b) + s.sign() * c2 * np.cos(c) - np.sin(d)
                y = s.best + 2 * (1 - tau) * c1 * colour
            elif t % 2:
                speed = math.cos(math.pi / 2 * tau) + 1e-6
                y = speed * s.best + (speed - 0.009807) * s.x[i]
            else:
                y = s.best + (2 * s.u() - 1) * (0.5 - s.rng.standard_cauchy()) * s.x[i]
            a, b, c, d = s.some(4)
            k1, k2 = s.rng.uniform(*((0, 0.4047) if s.u() < 0.5 else (0.5441, 1)), 2)
            s.x[worst] = s.best + k1 * np.sin((a - b) / 2) + s.sign() * k2 * np.sin((c - d) / 2)
            s.move(i, s.rescued() if weak else y)


def wso(s):
    """`s.x` holds the sharks' best points. A shark outside the box is not evaluated."""
    x, v = s.x.copy(), np.zeros((SIZE, DIM))
    for t, tau, _ in s.generations():
        for i in range(SIZE):
            pull = abs(2 * s.u() - s.u() - s.u()) / (1 + 2 * s.u())
            v[i] = 0.7187 * v[i] + pull * (s.some(1)[0] - x[i])
            resting = s.u() < 1 / (6.25 + math.exp((LAST / 2 - t) / 100))
            x[i] = np.clip(x[i], -BOUND, BOUND) if resting else x[i] + v[i] / 0.8993
            for j in np.flatnonzero(s.u(DIM) < 1 - math.exp(-0.0005 * tau)):
                near = s.best[j] + s.sign() * s.u() * s.u() * abs(s.best[j] - x[i, j])
                x[i, j] = s.u() * (near + x[i - 1, j]) / 2 if i else near
        for i in np.flatnonzero((abs(x) <= BOUND).all(axis=1)):
            s.move(i, x[i])


def _encircle(s, leaders, reach, weight):
    for i, x in enumerate(s.x):
        points = [p - reach * (2 * s.u(DIM) - 1) * abs(weight * s.u(DIM) * p - x) for p in leaders]
        s.move(i, np.mean(points, axis=0), greedy=False)


def _best_so_far(s, kept, count):
    return sorted([*kept, *zip(s.f, s.x.copy(), strict=True)], key=lambda pair: pair[0])[:count]


def shio(s):
    kept = []
    for t, _, _ in s.generations():
        kept = _best_so_far(s, kept, 3)
        _encircle(s, [point for _, point in kept], 1.5 - 0.004 * t, 1)


def sho(s):
    kept = []
    for _, tau, _ in s.generations():
        kept, within = _best_so_far(s, kept, SIZE), s.least + s.rng.uniform(0.5, 1)
        _encircle(s, [point for value, point in kept if value <= within], 5 * (1 - tau), 2)


def tso(s):
    for _, end, best in s.generations():
        tau, moved = end - 1 / LAST, s.x.copy()
        a1, p = 0.7 + 0.3 * tau, (1 - tau) ** tau
        for i, x in enumerate(s.x):
            if s.u() < 0.05:
                moved[i] = BOUND * (2 * s.u() - 1)
            elif s.u() < 0.5:
                r, centre = s.u(), best if s.u() < tau else s.rng.uniform(-BOUND, BOUND, DIM)
                beta = math.exp(r * math.exp(3 * math.cos(math.pi * (1 - tau + 1 / LAST))))
                beta *= math.cos(2 * math.pi * r)
                moved[i] = a1 * (centre + beta * abs(centre - x)) + (1 - a1) * moved[max(i - 1, 0)]
            elif s.u() < 0.5:
                moved[i] = best + s.u(DIM) * (best - x) + s.sign() * p**2 * (best - x)
            else:
                moved[i] = s.sign() * p**2 * x
        for i, y in enumerate(moved):
            s.move(i, y)
