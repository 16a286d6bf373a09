"""What a shop's jobs, stages, machines and families are called, if only by their numbers."""

from pgomea.flowshop.instance import Instance


def job_names(shop: Instance) -> list[str]:
    return list(shop.jobs or map(str, range(shop.n_jobs)))


def stage_names(shop: Instance) -> list[str]:
    return list(shop.machines or map(str, range(shop.n_machines)))


def machine_title(shop: Instance, stage: int, unit: int) -> str:
    """As "Saw", "Paint (1 of 2)" or "CNC (Router 1)"."""
    name = shop.machines[stage] if shop.machines else str(stage)
    return name + machine_suffix(shop, stage, unit)


def machine_suffix(shop: Instance, stage: int, unit: int) -> str:
    total = 1 if shop.parallel is None else shop.parallel[stage]
    if not (names := shop.unit_names and shop.unit_names[stage]):
        return f" ({unit + 1} of {total})" if total > 1 else ""
    is_its_stage = total == 1 and names[unit] == (
        shop.machines[stage] if shop.machines else str(stage)
    )
    return "" if is_its_stage else f" ({names[unit]})"


def families_at(shop: Instance, stage: int) -> list[int]:
    """By job. Without families, each job is its own."""
    if shop.families is None:
        return list(range(shop.n_jobs))
    return list((shop.families if shop.families.ndim == 1 else shop.families[:, stage]).tolist())


def family_labels(shop: Instance, stage: int) -> list[str]:
    """By job."""
    if shop.families is None:
        return job_names(shop)
    names = shop.family_names and shop.family_names[stage]
    return [names[family] if names else str(family) for family in families_at(shop, stage)]
