"""The baseline for the cod assignment, at its default settings, cell by cell in plain Python."""

from dataclasses import dataclass
from math import exp, log

from benchmarks.plain import Row, Table, golden_section, scatter

SURVIVAL, WINDOW, HORIZON = 0.82, 5, 100


@dataclass
class Assignment:
    catch: Table
    weight: Table
    survey: Row
    """NaN in a year with none."""
    full: int
    lag: int

    def reconstruct(self, u_terminal: float, terminal: Row) -> tuple[Table, Row]:
        catch, years = self.catch, len(self.survey)
        numbers, rate = [[0.0] * years for _ in catch], [u_terminal] * years
        for a, v in enumerate(terminal):
            numbers[a][-1] = catch[a][-1] / (u_terminal * v)
        for t in range(years - 2, -1, -1):
            caught = present = 0.0
            for a in range(len(catch) - 1):
                numbers[a][t] = numbers[a + 1][t + 1] / SURVIVAL + catch[a][t]
                if a >= self.full:
                    caught += catch[a][t]
                    present += numbers[a][t]
            rate[t] = caught / present
            numbers[-1][t] = catch[-1][t] / rate[t]
        return numbers, rate

    def biomass(self, t: int, rate: Row) -> float:
        return sum(c[t] * w[t] for c, w in zip(self.catch, self.weight, strict=True)) / rate[t]

    def ss(self, u_terminal: float) -> float:
        _, rate = self.reconstruct(u_terminal, [1.0] * len(self.catch))
        return scatter([log(y / self.biomass(t, rate)) for t, y in enumerate(self.survey) if y > 0])

    def whole(self, trials: Row) -> tuple[Row, Row]:
        """The posterior's shape at the trials, and the projected biomass."""
        u = golden_section(self.ss, trials[0], trials[-1])
        power = -(sum(y > 0 for y in self.survey) - 1) / 2
        heights = [self.ss(trial) ** power / trial**2 for trial in trials]
        terminal = [1.0] * len(self.catch)
        for a in range(self.full - 1, -1, -1):
            numbers, rate = self.reconstruct(u, terminal)
            recent = [self.catch[a][t] / numbers[a][t] / rate[t] for t in range(-1 - WINDOW, -1)]
            terminal[a] = min(1.0, sum(recent) / WINDOW)
        numbers, rate = self.reconstruct(u, terminal)
        biomass = [self.biomass(t, rate) for t in range(len(rate))]
        curve = _beverton_holt(list(zip(biomass, numbers[0][self.lag :], strict=False)))
        return heights, self._project(numbers, terminal, biomass, *curve)

    def _project(self, numbers: Table, terminal: Row, past: Row, so: float, k: float) -> Row:
        weights = [v * sum(row) / len(row) for v, row in zip(terminal, self.weight, strict=True)]
        left = [n[-1] - c[-1] for n, c in zip(numbers, self.catch, strict=True)]
        biomass = list(past)
        for _ in range(HORIZON):
            spawners = biomass[-self.lag]
            left = [so * spawners / (1 + k * spawners), *(SURVIVAL * n for n in left[:-1])]
            biomass.append(sum(n * w for n, w in zip(left, weights, strict=True)))
        return biomass[-HORIZON - 1 :]


def _beverton_holt(pairs: list[tuple[float, float]]) -> tuple[float, float]:
    def log_so(log_k: float) -> Row:
        return [log(r / b * (1 + exp(log_k) * b)) for b, r in pairs]

    middle = log(len(pairs) / sum(b for b, _ in pairs))
    log_k = golden_section(lambda x: scatter(log_so(x)), middle - log(1e4), middle + log(1e4))
    return exp(sum(log_so(log_k)) / len(pairs)), exp(log_k)
