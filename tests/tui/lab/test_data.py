from lab_driver import lab
from vendor_files import clean_panel, saved


async def test_the_scenarios_own_file_is_shown_and_an_answer_is_kept_in_it(tmp_path):
    saved("firm,cds_5y\nAlder,8\nBirch,9\n", tmp_path)
    text = 'extends = "benchmark"\n[data]\nfirms = "data.csv"\n'
    async with lab(saved(text, tmp_path, "own.toml"), ready="not computed") as user:
        await user.picks("D", "How to read the file", "= bp")
        await user.sees("A file of firms", "cds 5y, bp", "8.500")
        assert user.app.workspace.current.scenario.get("data.hints") == "cds_5y.unit = bp"


async def test_any_other_file_can_be_read(toy, tmp_path):
    path = saved(clean_panel(), tmp_path)
    async with lab(toy) as user:
        await user.opens("D", "names no data file")
        await user.picks("b", "Read which file?", str(path))
        await user.sees("A panel of firms", f"{clean_panel()['leverage (%)'].mean():.3f}")
        await user.press("]")
        await user.sees("Alder, 2005-01")
