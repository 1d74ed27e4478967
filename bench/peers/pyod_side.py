"""PyOD's side of `deno task bench:peers`: pandas reads and encodes, and PyOD scores.

Each line of standard input is a JSON request: an `entry`, the `table` to score, an
optional `reference` to learn from, and the file `out` for the scores. The answer to each
is a line with the peak memory so far, in megabytes.
"""

import contextlib
import json
import resource
import sys

import pandas as pd
from sklearn.preprocessing import StandardScaler

# A text column with more values than this is an ID, a date or free text.
MAX_LEVELS = 100


def encode(frames: list[pd.DataFrame]) -> list:
    """One-hot labels, medians for gaps and standard scales, all learnt from frames[0]."""
    first = frames[0]
    numbers = first.select_dtypes(["number", "bool"]).dropna(axis=1, how="all").columns
    texts = first.select_dtypes(exclude=["number", "bool"])
    labels = [name for name in texts if texts[name].nunique() <= MAX_LEVELS]
    medians = first[numbers].median()
    coded = [
        pd.get_dummies(frame[[*numbers, *labels]].fillna(medians), columns=labels)
        for frame in frames
    ]
    aligned = [each.reindex(columns=coded[0].columns, fill_value=0) for each in coded]
    scaler = StandardScaler().fit(aligned[0])
    return [scaler.transform(each) for each in aligned]


def detector(entry: str, training):
    """The entry with its default options. Only what it needs is imported."""
    if entry == "iforest":
        from pyod.models.iforest import IForest

        return IForest(random_state=0)
    if entry == "ecod":
        from pyod.models.ecod import ECOD

        return ECOD()
    if entry == "knn":
        from pyod.models.knn import KNN

        return KNN()
    if entry == "autoencoder":
        from pyod.models.auto_encoder import AutoEncoder

        return AutoEncoder(verbose=0)
    from pyod.utils.ad_engine import ADEngine

    engine = ADEngine()
    return engine.build_detector(engine.plan_detection(engine.profile_data(training)))


def answer(entry: str, table: str, out: str, reference: str | None = None) -> None:
    paths = [reference, table] if reference else [table]
    frames = [pd.read_csv(path, na_values="?") for path in paths]
    training, *others = encode(frames)
    fitted = detector(entry, training)
    fitted.fit(training)
    scores = fitted.decision_function(others[0]) if others else fitted.decision_scores_
    pd.DataFrame({"score": scores}).to_csv(out, index=False)


for line in sys.stdin:
    with contextlib.redirect_stdout(sys.stderr):
        answer(**json.loads(line))
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6, flush=True)
