"""A period that lies between all the others. Its network is the best start for one that has to serve them all."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from ..._core.case import Case
from ..._core.fluids import Stream


def mean_period(case: Case) -> Case:
    """The longest period alone, with those of its streams that run most of the year, each at its mean."""
    alone = case.in_period(max(range(len(case.periods)), key=lambda p: case.periods[p].share))
    streams = []
    for stream in alone.periods[0].streams:
        periods = [period for period in case.periods if (stream.name, stream.is_hot) in period.sided]
        shares = [period.share for period in periods]
        if sum(shares) > 0.5:
            versions = [next(s for s in period.streams if s.name == stream.name) for period in periods]
            streams.append(_mean_stream(stream, versions, shares))
    return replace(alone, periods=(replace(alone.periods[0], streams=tuple(streams)),))


def _mean_stream(stream: Stream, versions: Sequence[Stream], shares: Sequence[float]) -> Stream:
    """Versions that differ in more than their figures have no mean, and the stream then stays as it is."""
    if len({(len(version.segments), version.must_reach is None, version.t_limit is None) for version in versions}) > 1:
        return stream

    def mean(owners: Sequence[object], figure: str) -> float:
        return fmean([getattr(owner, figure) for owner in owners], shares)

    segments = [
        own._replace(t_in=mean(same, "t_in"), t_out=mean(same, "t_out"), duty=mean(same, "duty"))
        for own, *same in zip(stream.segments, *(version.segments for version in versions), strict=True)
    ]
    must_reach = None if stream.must_reach is None else mean(versions, "must_reach")
    t_limit = None if stream.t_limit is None else mean(versions, "t_limit")
    return replace(stream, must_reach=must_reach, t_limit=t_limit).with_segments(segments)
