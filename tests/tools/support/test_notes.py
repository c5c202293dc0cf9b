import pickle

from sangle_tools.support.notes import Gravity, Note, NoteTally, assumption, doubt, fault

GAP = "A gap of {gap_km:.1f} km in {name} was bridged."


def test_a_users_text_is_never_taken_for_a_blank():
    assert str(doubt(GAP, gap_km=1.25, name="{gap_km}")) == "A gap of 1.2 km in {gap_km} was bridged."


def test_notes_that_differ_only_in_their_figures_are_one_kind():
    tally, later = NoteTally(), NoteTally()
    tally.add(assumption("All is inland."), count=900)
    tally.add(doubt(GAP, gap_km=1, name="a"), "line 2")
    later.add(doubt(GAP, gap_km=2, name="b"), "line 7", count=1200)
    later.add(doubt(GAP, about="another column", gap_km=3, name="c"), "line 9")
    tally.update(pickle.loads(pickle.dumps(later)))
    assert tally.sentences("path") == [
        "For 1,201 paths, such as line 2: A gap of 1.0 km in a was bridged.",
        "For line 9: A gap of 3.0 km in c was bridged.",
        "For 900 paths: All is inland.",
    ]
    assert tally.sentences("path", Gravity.ASSUMPTION) == ["For 900 paths: All is inland."]


def test_the_first_of_the_gravest_stands_for_its_kind():
    tally = NoteTally()
    for line, gravity in enumerate((Gravity.ASSUMPTION, Gravity.DOUBT, Gravity.DOUBT, Gravity.ASSUMPTION)):
        tally.add(Note("Odd.", gravity=gravity), f"line {line}")
    assert [(one.where, one.count, one.note.gravity) for one in tally] == [("line 1", 4, Gravity.DOUBT)]


def test_a_tally_stays_small_and_loses_no_count():
    tally = NoteTally()
    for column in range(1000):
        tally.add(fault("Bad.", about=column))
    assert (len(tally), sum(one.count for one in tally)) == (201, 1000)
    assert tally.sentences("row")[-1] == "There are 189 more kinds of remark."
