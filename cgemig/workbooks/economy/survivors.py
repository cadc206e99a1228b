"""An economy after balancing has merged or removed some of its accounts."""

from dataclasses import replace

from cgemig.core.economy import Economy
from cgemig.core.sam import Sam
from cgemig.workbooks.economy.heirs import with_standard_sam


def with_fewer_accounts(economy: Economy, sam: Sam) -> Economy:
    """Drops the rows that name only accounts which are gone, so that the workbook loads again."""

    def names(of: Sam) -> set[str]:
        return {name for account in of.accounts for name in (account.name, account.kind)}

    gone = names(economy.sam) - names(sam) - {region.name for region in economy.regions}
    groups = [
        replace(group, members=tuple(member for member in group.members if member not in gone))
        for group in economy.groups
    ]
    gone |= {group.name for group in groups if not group.members}
    rest = replace(
        economy,
        groups=tuple(group for group in groups if group.members),
        elasticities=tuple(row for row in economy.elasticities if gone.isdisjoint(row.key)),
    )
    return with_standard_sam(rest, sam)  # refuses to lose people
