import numpy as np

from crisislab.core.results.display import for_people
from crisislab.core.results.tables import MODEL, PAPER, Column, Row, Table


def test_an_error_stays_with_its_cell_when_an_empty_column_is_dropped():
    columns, errors = (MODEL, PAPER, Column("other", "Other")), np.array([[0.1, np.nan, 0.2]])
    table = for_people(Table("T", (Row("a", "A"),), columns, [[1, np.nan, 2]], errors=errors))
    assert (table.cell("a", "other"), table.sampling_error("a", "other")) == (2, 0.2)
