"""The vocabulary of what can happen. Each class is the `data` of one event type."""

from regledger.events.account import (
    AccountBalanceApproved,
    AccountItemReported,
    CapitalSurchargeSettled,
    RevenueReported,
    SubsidyReceived,
)
from regledger.events.base import EventRetracted
from regledger.events.cap import (
    CapAdjustmentGranted,
    CapDetermined,
    CapitalSurchargeApproved,
    ExpansionFactorApproved,
    InvestmentsReported,
    NetworkRegistered,
    NonControllableCostReported,
    QualityElementSet,
    VolatileCostReported,
    YearRolledForward,
)
from regledger.events.pool import (
    CongestionCostsReported,
    CongestionSharesAgreed,
    EqualisationForecastAgreed,
    EqualisationPaid,
)
from regledger.events.public import (
    AccountRatePublished,
    BondYieldPublished,
    CapitalRatesSet,
    PriceIndexPublished,
    ProductivityFactorSet,
    SimplifiedEfficiencySet,
)

__all__ = [
    "AccountBalanceApproved",
    "AccountItemReported",
    "AccountRatePublished",
    "BondYieldPublished",
    "CapAdjustmentGranted",
    "CapDetermined",
    "CapitalRatesSet",
    "CapitalSurchargeApproved",
    "CapitalSurchargeSettled",
    "CongestionCostsReported",
    "CongestionSharesAgreed",
    "EqualisationForecastAgreed",
    "EqualisationPaid",
    "EventRetracted",
    "ExpansionFactorApproved",
    "InvestmentsReported",
    "NetworkRegistered",
    "NonControllableCostReported",
    "PriceIndexPublished",
    "ProductivityFactorSet",
    "QualityElementSet",
    "RevenueReported",
    "SimplifiedEfficiencySet",
    "SubsidyReceived",
    "VolatileCostReported",
    "YearRolledForward",
]
