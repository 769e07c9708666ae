from boilerhouse.api.translating import translated


def test_what_a_person_typed_and_ids_are_kept():
    typed = {"reason": "Not needed"}
    kept = [typed | {"priority": "manual"}, typed | {"by": "user:a"}, {"action": "store"}]
    kept += [typed | {"kind": "override"}, {"override": typed, "id": "Not needed"}]
    assert translated([typed, *kept], "de") == [{"reason": "Nicht benötigt"}, *kept]
