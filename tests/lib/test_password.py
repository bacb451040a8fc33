from leadline.password import new_password, password_file, password_in


def test_every_letter_is_as_likely_as_any_other():
    chances = iter(list(range(256)) * 4)
    letters = "".join([new_password(lambda count: bytes([next(chances)])) for _ in range(40)])
    assert len(set(letters)) == 20 and {letters.count(letter) for letter in letters} == {24}


def test_its_file_reads_back_with_any_line_ending():
    content = password_file("hkmbdatwxzjp")
    assert content == b"leadline-password 1 hkmbdatwxzjp\n"
    for ending in (b"", b"\n", b"\r\n"):
        assert password_in(content[:-1] + ending) == "hkmbdatwxzjp"


def test_a_damaged_file_holds_none():
    content = password_file("hkmbdatwxzjp")
    for damaged in (b"", content[:-3], content[1:], content[:-2] + b"\xff", bytes(len(content))):
        assert password_in(damaged) is None
