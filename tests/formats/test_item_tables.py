import pytest

from fga_deap import Knapsack, read

CLEAN = "name,profit,budget,staff\nRoof,120.5,1400,3\nPanels,310,950,6\nSite,90,20,4\nVan,150,60,1\n"
LIMITS = "capacity,,2300,13\n"
EXPECTED = Knapsack([120.5, 310, 90, 150], [[1400, 950, 20, 60], [3, 6, 4, 1]], [2300, 13])
WHOLE = CLEAN + LIMITS
EUROPEAN = WHOLE.replace(",", ";").replace(".", ",")


def each_line(text, change):
    return "".join(f"{change(at, line)}\n" for at, line in enumerate(text.splitlines()))


AS_SAVED = {
    "clean": WHOLE,
    "semicolons": EUROPEAN,
    "tabs": WHOLE.replace(",", "\t"),
    "bars": WHOLE.replace(",", " | "),
    "stated delimiter": "sep=;\n" + EUROPEAN,
    "thousands points": EUROPEAN.replace("1400", "1.400").replace("2300", "2.300,00"),
    "thousands spaces": EUROPEAN.replace("1400", "1\xa0400 €").replace("2300", "2'300"),
    "thousands commas": WHOLE.replace("1400", '"1,400"').replace("2300", '"$2,300"'),
    "quotes and spaces": each_line(WHOLE, lambda _, line: '"' + line.replace(",", '" , "') + '"'),
    "case and units": WHOLE.replace("profit", "VALUE (k€)").replace("capacity", "Limit:"),
    "currency in a heading": WHOLE.replace("profit", "Profit €").replace("capacity", "Available"),
    "category first": each_line(WHOLE, lambda at, line: f"{'IT' if at else 'dept'},{line}")
    .replace("name", "initiative")
    .replace("IT,capacity", ",capacity"),
    "title": "Plan, 2027\nValue for money,,,\n\n" + WHOLE,
    "grouped header": "Details,,Values,\n" + WHOLE,
    "row of units": WHOLE.replace("staff\n", "staff\n,(k€),(k€),-\n"),
    "blank rows and footnote": CLEAN + ",,,\n# checked\n" + LIMITS + "\nSource: finance\n",
    "margins": each_line(WHOLE, lambda _, line: f",{line},,"),
    "limits first": CLEAN.replace("staff\n", "staff\n" + LIMITS),
    "limits beneath": CLEAN + "\nresource,limit\nStaff,13\nbudget,2300\n",
    "repeated header": CLEAN + "name,profit,budget,staff\n" + LIMITS,
    "id": each_line(WHOLE, lambda at, line: f"{at or 'ID'},{line}"),
    "id last": each_line(WHOLE, lambda at, line: f"{line},{at or 'Project no.'}"),
    "pandas index": each_line(WHOLE, lambda at, line: f"{at - 1 if at else ''},{line}"),
    "skipped column": each_line(WHOLE, lambda at, line: f"{line},{2027 if at else '#year'}"),
    "remarks": each_line(WHOLE, lambda at, line: f"{line},{'ok; 2nd try' if at else 'remarks'}"),
    "total": CLEAN + "Total,670.5,2430,14\n" + LIMITS,
    "rounded total": WHOLE + "Total cost,671,2430,\n",
    "total with the limits": WHOLE + "SUM,670.5,4730,27\n",
    "unnamed total": WHOLE + ",670.5,2430,14\n",
}


@pytest.mark.parametrize("variant", AS_SAVED)
def test_a_table_as_people_save_it(load, variant):
    problem = load(AS_SAVED[variant])
    assert problem.fingerprint() == EXPECTED.fingerprint()
    assert (problem.names, problem.resources) == (("Roof", "Panels", "Site", "Van"), ("budget", "staff"))


def test_capacities_add_to_the_file_and_override_it(load):
    assert load(CLEAN, capacities={"Staff": 5, "budget": 9.5}).capacities.tolist() == [9.5, 5]
    problem = load(WHOLE.replace("budget", "Budget (k€)"), capacities={"budget": 7})
    assert (problem.capacities.tolist(), problem.resources[0]) == ([7, 13], "Budget (k€)")


def test_years_may_be_resources_and_numbers_may_be_names(load):
    problem = load("item,value,2027,2028\n101,5,1,2\n102,6,3,4\ncapacity,,3,5\n")
    assert (problem.names, problem.resources) == (("101", "102"), ("2027", "2028"))
    assert load("value,weight\n4,1\n5,2\n9,3\n", capacities={"weight": 3}).profits.tolist() == [4, 5, 9]


@pytest.mark.parametrize(
    ("delimiter", "cells", "values"),
    [
        (",", ["1.234", "2"], [1.234, 2]),
        (",", ['"1,200"', "950"], [1200, 950]),
        (",", ['"$1,234"', '"$2,345"'], [1234, 2345]),
        (",", ['"1,23,456"', '"1,234"'], [123456, 1234]),
        (";", ["1,234", "2"], [1.234, 2]),
        (";", ["1.200", "950"], [1200, 950]),
        (";", ["1.234", "0.125"], [1.234, 0.125]),
        ("\t", ["1.234", "1.234.567"], [1234, 1234567]),
        (";", ["1,5E+3", ",5"], [1500, 0.5]),
        (",", ["9007199254740993", "+1"], [2**53 + 1, 1]),
        (",", ['"1,234"', "2"], None),
        (",", ["1.200", "950"], None),
        (";", ["1.234", "2"], None),
        (";", ["1,250", "3"], None),
        ("\t", ["1,234", "2"], None),
    ],
)
def test_a_mark_before_three_digits(load, refusal, delimiter, cells, values):
    text = "name|value|kg\na|{}|1\nb|{}|1\ncapacity||1\n".replace("|", delimiter).format(*cells)
    if values:
        assert load(text).profits.tolist() == values
    else:
        assert refusal(text).startswith(
            f"line 2, column 2 ('value'): '{cells[0].strip(chr(34))}' may mean 1."
        )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN, "line 1, column 3: 'budget' has no capacity"),
        (WHOLE.replace("950", ""), "line 3, column 3 ('budget'): the cell is empty"),
        (WHOLE.replace("950", "NaN"), "line 3, column 3 ('budget'): 'NaN' is not a number"),
        (WHOLE.replace("950", "50%"), "line 3, column 3 ('budget'): '50%' is not a number"),
        (WHOLE.replace("950", "1e30"), "line 3, column 3 ('budget'): 1e30 is past the limit"),
        (WHOLE.replace("950,6", "950"), "line 3, column 4 ('staff'): the row is cut short: 3 of 4 cells"),
        (WHOLE.replace("1400", "1,400"), "line 2: 5 cells, but the header has 4"),
        ("name,value,kg,note\na,1,2,ok\nb,1,200,3,\ncapacity,,4,\nc,1,2,ok", "line 3: 5 cells"),
        (WHOLE.replace("Site", '"Site'), "line 4: a quotation mark is misplaced or never closed"),
        (WHOLE.replace("Panels", '"Panels').replace("Van", 'Van"'), "line 3: a quotation mark"),
        (WHOLE.replace("staff", "Budget"), "line 1, column 4: the heading 'Budget' is used twice"),
        (WHOLE.replace("staff", "value"), "line 1: more than one column could be the profit"),
        (WHOLE.replace("staff", "number"), "line 6, column 4 ('number'): a capacity for a column of identif"),
        (WHOLE.replace("profit", "joy"), "line 1: no column is named 'profit', 'value' or the like; is it"),
        ("name,joy,weight,m3\na,1,2,3\ncapacity,,4,5\n", "line 1: no column is named 'profit', 'value'"),
        ("name,value,kg\na,1,2 kg\nb,1,3 kg\ncapacity,,4 t\n", "line 4, column 3 ('kg'): '4 t' is not a"),
        (WHOLE.replace("capacity", "Funds"), "line 6: if this row holds the limits"),
        (WHOLE + "Average,167.6,607.5,3.5\n", "line 7: 'Average' looks like a summary"),
        (WHOLE.replace("Site", "Total energy,430.5,2350,9\nSite"), "line 4: this row is a subtotal"),
        (WHOLE.replace("Site", "IT total,240,80,5\nSite"), "line 4: this row is a subtotal"),
        (WHOLE.replace("Site", ",430.5,2350,9\nSite"), "line 4: this row is a subtotal"),
        (WHOLE + "Total cost,520.5,2370,13\n", "line 7: this row looks like a total, but is not the sum"),
        (WHOLE + LIMITS, "line 7: a second row of capacities"),
        (CLEAN + "Limit,5,1,1\n", "line 6, column 2 ('profit'): the row of capacities cannot have a profit"),
        (WHOLE + "Total,1,2,3\n", "line 7: 'Total' is not the sum of all the other rows"),
        (WHOLE + "Yhteensä,670.5,2430,14\n", "line 7: this row is the sum of the others"),
        (each_line(WHOLE, lambda at, line: f"{at or 'Seq'},{line}"), "line 1, column 1: this column only"),
        ("name,profit,kg\n", "line 1: there are no rows beneath the header"),
        (CLEAN + "resource,limit\nbudget,1\nstuff,2\n", "line 6: the resource 'stuff' has a capacity, but"),
    ],
)
def test_faults(refusal, text, message):
    assert refusal(text).startswith(message)


@pytest.mark.parametrize("name", ["Panels", "Van"])
def test_an_item_may_have_total_in_its_name(load, name):
    assert load(WHOLE.replace(name, "Total quality")).fingerprint() == EXPECTED.fingerprint()


LOADS = "load,weight,value\nTiles,5,9\nSand,7,2\n"
TRUCKS = "\ntruck,capacity\nVan,6\nLorry,8\n"
BY_TRUCK = "load,weight,Van,Lorry\nTiles,5,9,8\nSand,7,2,3\n"


@pytest.mark.parametrize(
    ("text", "options", "profits"),
    [
        (LOADS + TRUCKS, {}, [[9, 2], [9, 2]]),
        (LOADS + "Total,12,11\n" + TRUCKS + "Total,14\n", {}, [[9, 2], [9, 2]]),
        (LOADS + TRUCKS.replace("8", "1"), {"capacities": {"lorry": 8}}, [[9, 2], [9, 2]]),
        (
            LOADS,
            {"format": "multiple-knapsack-table", "capacities": {"Van": 6, "Lorry": 8}},
            [[9, 2], [9, 2]],
        ),
        (BY_TRUCK + "capacity,,6,8\n", {}, [[9, 2], [8, 3]]),
        (BY_TRUCK + TRUCKS, {}, [[9, 2], [8, 3]]),
        (BY_TRUCK, {"capacities": {"Van": 6, "Lorry": 8}}, [[9, 2], [8, 3]]),
    ],
)
def test_multiple_knapsacks(load, text, options, profits):
    problem = load(text, **options)
    assert (problem.names, problem.knapsacks) == (("Tiles", "Sand"), ("Van", "Lorry"))
    assert (problem.weights.tolist(), problem.capacities.tolist()) == ([5, 7], [6, 8])
    assert problem.profits.tolist() == profits


def test_knapsacks_that_only_the_options_name_need_the_format(refusal):
    assert "--format multiple-knapsack-table" in refusal(LOADS, capacities={"Van": 6, "Lorry": 8})


def test_a_second_resource_of_a_multiple_knapsack_is_not_dropped(refusal):
    text = "load,weight,value,volume\nTiles,5,9,1\n" + TRUCKS
    assert refusal(text).startswith("line 1, column 4: 'volume' has no capacity")
    assert "only names and capacities" in refusal(LOADS + "truck,capacity,cost\nVan,6,100\n")


def test_the_spreadsheet_case_equals_the_clean_one(samples):
    cases = samples.parent / "tests" / "cases"
    clean, saved = read(cases / "projects.csv"), read(cases / "projects-from-a-spreadsheet.csv")
    assert (saved.fingerprint(), saved.names) == (clean.fingerprint(), clean.names)
    assert saved.names[0] == "Café roof"
