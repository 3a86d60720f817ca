"""From a config's keys to a scenario's cost terms and finance."""

from wecfarm.cost import published, sam
from wecfarm.cost.finance import Finance
from wecfarm.cost.terms import CostTerm
from wecfarm.settings.costs import AnyCosts, SamCosts
from wecfarm.settings.on_site import Scenario


def cost_terms(costs: AnyCosts, scenario: Scenario) -> tuple[CostTerm, ...]:
    if isinstance(costs, SamCosts):
        return sam.sam_terms(costs, scenario.cable, scenario.mooring)
    return published.terms_of(costs, scenario.cable, scenario.mooring)


def finance_of(costs: AnyCosts) -> Finance:
    return sam.finance_of(costs) if isinstance(costs, SamCosts) else published.finance_of(costs)
