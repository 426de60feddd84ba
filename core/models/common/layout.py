"""What the models' layouts share."""

from crisislab.core.spec.layout import OVERVIEW
from crisislab.core.spec.model import Output

OVERVIEW_OUTPUT = Output(
    name=OVERVIEW,
    label="Overview",
    help="The model's main figures and its first counterfactual, together.",
    compute=".common.overview:overview",
)
JIANG = (
    "Jiang, Min (2012). Essays on Bankruptcy, Credit Risk and Asset Pricing. PhD thesis, "
    "University of Iowa. Chapter {}."
)
REPLICATION = (
    "Many of the paper's published figures do not reproduce. The command crisislab replicate sets "
    "each beside ours, and the model's page in the manual says where we depart from the print."
)
