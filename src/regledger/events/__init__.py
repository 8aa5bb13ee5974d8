"""The vocabulary of what can happen. Each class is the `data` of one event type."""

from regledger.events import labels  # noqa: F401  (names every field and choice)
from regledger.events.account import (
    AccountBalanceApproved,
    AccountItemReported,
    CapitalSurchargeSettled,
    RevenueReported,
    SubsidyReceived,
    UnrecoveredBooked,
)
from regledger.events.base import EventRetracted
from regledger.events.cap import (
    CapAdjustmentGranted,
    CapDetermined,
    CapitalSurchargeApproved,
    ExpansionFactorApproved,
    NetworkRegistered,
    NonControllableCostReported,
    QualityElementSet,
    VolatileCostReported,
    YearRolledForward,
)
from regledger.events.capital import (
    AssetIndexPublished,
    BalanceSheetReported,
    BookValuesReported,
    CostRecoveryReported,
    ExpenseReported,
    IndexFactorsPublished,
    InvestmentsReported,
    ServiceFeeReported,
)
from regledger.events.charges import (
    CostCentresReported,
    PriceSheetPublished,
    SalesForecastReported,
    SalesReported,
)
from regledger.events.customers import AvoidanceReported, GenerationReported, WithdrawalReported
from regledger.events.duties import DutyFiled
from regledger.events.instruments import (
    DeductionRefundApproved,
    DeductionReliefApproved,
    EarlierBalanceReported,
    InvestmentMeasureApproved,
    NetworkReceived,
    NetworkTransferred,
    RedispatchSetupReported,
    ReliabilityReported,
    ResearchCostsReported,
    SuperEfficiencySet,
    SupplyTaskReported,
)
from regledger.events.kanu import DepreciationShortened, TransformationElementSet
from regledger.events.mappings import ImportMappingSaved
from regledger.events.plan import InvestmentBudgetSet, PlanAssumptionSet
from regledger.events.pool import (
    CongestionCostsReported,
    CongestionSharesAgreed,
    EqualisationForecastAgreed,
    EqualisationPaid,
)
from regledger.events.positions import (
    CapitalSurchargeApplied,
    HouseholdProfileReported,
    PricePositionSet,
    RenewableCostsPassedOn,
)
from regledger.events.public import (
    AccountRatePublished,
    BondYieldPublished,
    CapitalRatesSet,
    PeriodRulesSet,
    PriceIndexPublished,
    ProductivityFactorSet,
    SimplifiedEfficiencySet,
)
from regledger.events.uniform_charges import (
    FederalSubsidySet,
    JointPeakReported,
    TransmissionDataExchanged,
)

__all__ = [
    "AccountBalanceApproved",
    "AccountItemReported",
    "AccountRatePublished",
    "AssetIndexPublished",
    "AvoidanceReported",
    "BalanceSheetReported",
    "BondYieldPublished",
    "BookValuesReported",
    "CapAdjustmentGranted",
    "CapDetermined",
    "CapitalRatesSet",
    "CapitalSurchargeApplied",
    "CapitalSurchargeApproved",
    "CapitalSurchargeSettled",
    "CongestionCostsReported",
    "CongestionSharesAgreed",
    "CostCentresReported",
    "CostRecoveryReported",
    "DeductionRefundApproved",
    "DeductionReliefApproved",
    "DepreciationShortened",
    "DutyFiled",
    "EarlierBalanceReported",
    "EqualisationForecastAgreed",
    "EqualisationPaid",
    "EventRetracted",
    "ExpansionFactorApproved",
    "ExpenseReported",
    "FederalSubsidySet",
    "GenerationReported",
    "HouseholdProfileReported",
    "ImportMappingSaved",
    "IndexFactorsPublished",
    "InvestmentBudgetSet",
    "InvestmentMeasureApproved",
    "InvestmentsReported",
    "JointPeakReported",
    "NetworkReceived",
    "NetworkRegistered",
    "NetworkTransferred",
    "NonControllableCostReported",
    "PeriodRulesSet",
    "PlanAssumptionSet",
    "PriceIndexPublished",
    "PricePositionSet",
    "PriceSheetPublished",
    "ProductivityFactorSet",
    "QualityElementSet",
    "RedispatchSetupReported",
    "ReliabilityReported",
    "RenewableCostsPassedOn",
    "ResearchCostsReported",
    "RevenueReported",
    "SalesForecastReported",
    "SalesReported",
    "ServiceFeeReported",
    "SimplifiedEfficiencySet",
    "SubsidyReceived",
    "SuperEfficiencySet",
    "SupplyTaskReported",
    "TransformationElementSet",
    "TransmissionDataExchanged",
    "UnrecoveredBooked",
    "VolatileCostReported",
    "WithdrawalReported",
    "YearRolledForward",
]
