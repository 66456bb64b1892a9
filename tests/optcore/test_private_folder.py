import stat

import pytest

from optcore.private_folder import private_folder


def test_a_new_folder_is_closed_to_others_and_can_be_used_again(tmp_path):
    for _ in range(2):
        assert stat.S_IMODE(private_folder(tmp_path / "new").stat().st_mode) == 0o700


def test_an_open_folder_or_a_link_in_its_place_is_refused(tmp_path):
    (tmp_path / "open").mkdir()
    (tmp_path / "open").chmod(0o777)
    (tmp_path / "link").symlink_to(private_folder(tmp_path / "closed"))
    for name in "open", "link":
        with pytest.raises(PermissionError, match="is not private"):
            private_folder(tmp_path / name)
