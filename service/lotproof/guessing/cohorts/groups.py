"""A column that parts the shipments into products, plants or markets, which may not be alike."""

from collections.abc import Sequence

from lotproof.tables.table import Column, Table, labels


def warn_of_groups(table: Table, used: Sequence[Column | None]) -> None:
    unused = [c for c in table.columns if c not in used and c.index not in table.filtered and not c.has_numbers]
    if groups := [column for column in unused if 2 <= len(column.common_values) <= len(column.sample) / 2]:
        first = table.reference(groups[0])
        remedies = [table.remedy(f"Only {value}", filter=f"{first}:{value}") for value in groups[0].common_values]
        table.warn("unused_columns", f"All rows were read together, whatever they have in {labels(groups)}.", *remedies)
