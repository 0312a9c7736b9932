"""Text files as programs and people write them. In the cases, ' / ' is a line break."""

import pytest

from lotproof.errors import AmbiguousFile, InvalidRequest, LimitExceeded, UnreadableFile
from tests.files.reading import lines, read, units, warned

LISTS = [
    ("54 / 187.5 / 216", "54 187.5 216"),
    ("54,5 / 187 / 216,25", "54.5 187 216.25"),
    ("54, 187, 216", "54 187 216"),
    ("100,200,300", "100 200 300"),
    ("100 200 300", "100 200 300"),
    ("1,5 2,5 3,25", "1.5 2.5 3.25"),
    ("1,5; 2,5; 3", "1.5 2.5 3"),
    ("[12.5, 13, 20]", "12.5 13 20"),
    ("x <- c(12.5, 130, / 200)", "12.5 130 200"),
    ("[100,200,300]", "100 200 300"),
    ("array([1.5, 2. , 3. ])", "1.5 2 3"),
    (" [1]  306   455  1010+ /  [4]  310", "306 455 1010+ 310"),
    ("0.04, 1.866, / 2.385, 3.44.", "0.04 1.866 2.385 3.44"),
    ("C1\tC2 / Temp80 hours\tFreq / 50\t1 / 60\t2", "50 60x2"),
    ("hours | failed / ------+------- / 120 | t / 300 | f / (2 rows)", "120 300+"),
    ("| hours | failed | / | 120 | 1 | / | 300 | 0 | / +---+---+ / 2 rows in set (0.00 sec)", "120 300+"),
    ("Lastwechsel;Ergebnis / 1.250.000;Bruch / 2.000.000;Durchläufer", "1250000 2000000+"),
    ("Hours,Material / 5,steel / 9,brass / 9,steel", "5 9 9"),
    ("Hours,Oven,Cavity / 5,A,no. 1 / 7,B,no. 2 / 9,A,no. 2", "5 7 9"),
    ("Serial,Material strength / A,5.5 / B,7", "5.5 7"),
    ("Hours,Seal / 5,OK / 7,OK / 9,OK", "5 7 9"),
    ("Hours,Cumulative failures / 5,1 / 7,2 / 9,3", "5 7 9"),
    ("12, / 15, / 18", "12 15 18"),
    ("6 7+ 9 >10 <2", "6 7+ 9 10+ <2"),
    ("1.2 3.4 5.6 7.8 9.1 / 2.3 4.5 6.7 8.9 1.1 / 2.2 3.3", "1.2 3.4 5.6 7.8 9.1 2.3 4.5 6.7 8.9 1.1 2.2 3.3"),
    ("Hours / 12,5 / 13,7", "12.5 13.7"),
    ("Time, h / 12,5 / 13,7", "12.5 13.7"),
    ("Time to failure / 1 234 / 987", "1234 987"),
    ("Hours / 1,234.5 / 1,234", "1234.5 1234"),
    ("Hours / 1.234,5 / 1.234", "1234.5 1234"),
    ("Hours / 1'234.5 / 1,23,456", "1234.5 123456"),
    ("Hours / 0.040 / 1.866 / 2", "0.04 1.866 2"),
    ("Hours / 1,25E+03 / １２", "1250 12"),
    ("Life / 120 h / 1,500.5 h / 300+ h", "120 1500.5 300+"),
    ("Pump test, lot 7 /  / Hours / 12 /  / 15", "12 15"),
    ("Voltage / 41.5 / 38", "41.5 38"),
    ("Data / 44197 / 44227", "44197 44227"),
    ("Product,Failures / A,44197 / A,44227", "44197 44227"),
]
STATUSES = [
    ("time,event / 5,1 / 7,0", "5 7+"),
    ("time,censored / 5,1 / 7,0", "5+ 7"),
    ("time,is_failed / 5,TRUE / 7,FALSE", "5 7+"),
    ("time,Right censored? / 5,yes / 7,no", "5+ 7"),
    ("time,Left censored / 5,1 / 7,0", "<5 7"),
    ("duration,observed / 5,1 / 7,0", "5 7+"),
    ("time,event / 5,T / 7,F", "5 7+"),
    ("time,event / 5,1.0 / 7,0.0", "5 7+"),
    (" TIME , STATUS  /  5 , f  /  7 , Suspended. ", "5 7+"),
    ("time,kind / 5,exact / 7,right-censored / 2,Left", "5 7+ <2"),
    ("5,F / 7,S", "5 7+"),
    ("F\t5 / C\t7", "5 7+"),
    ("5,5 F / 7,5 S", "5.5 7.5+"),
    ("A;B;12,5;F / A;C;7,5;S", "12.5 7.5+"),
    ("Life test / A1,5,F / A2,7,S", "5 7+"),
    ("Nr.;Lebensdauer [h];Ausfall / 1;1.234,5;WAHR / 2;2.000;FALSCH", "1234.5 2000+"),
    ("Durée (h);État;Effectif / 1\u202f234,5;défaillance;2 / 900;censuré;3", "1234.5x2 900+x3"),
    ("Tiempo;Estado;Cantidad / 12,5;Falla;1 / 20;Censurado;4", "12.5 20+x4"),
    ("Наработка;Исход / 12,5;F / 20;S", "12.5 20+"),
    (
        "Distance,Failure mode,Censoring indicator / 67,Mode1,Failed / 69,Censored,Censored / 78,Mode2,Failed",
        "67 69+ 78",
    ),
]
BOUNDS = [
    ("Start\tEnd\tFrequency / *\t100\t2 / 100\t200\t3 / 200\t*\t5", "<100x2 100..200x3 200+x5"),
    ("left,right / NA,4 / 4,4 / 4,Inf / -Inf,3", "<4 4 4+ <3"),
    ("lower upper / . 4 / 4 .", "<4 4+"),
    ("L,R / 1,2 / 3", "1..2 3+"),
    ("lower,upper / 3, / 5,", "3+ 5+"),
    (
        "Days Lower,Days Upper,Censoring,Count,Site / 0,1,Left,1,1 / 1,2,Interval,2,1 / 3, ,Right,95,2",
        "<1 1..2x2 3+x95",
    ),
    ("xl,xr,status / 5,5,right / 4,4,left / 3,3,failed", "5+ <4 3"),
    ("Number in State,Last Inspected,State F or S,State End Time / 2,0,F,5 / 3,5,F,9 / 7,9,S,12", "<5x2 5..9x3 12+x7"),
]
EXPORTS = [
    ("Number in State\tState F or S\tState End Time (hr)\tSubset ID / 1\tF\t16\tA / 4\tS\t120\tB", "16 120+x4"),
    ('"","time","event" / "1",5,1 / "2",7,0', "5 7+"),
    ('"time" "event" / "1" 5 1 / "2" 7 0', "5 7+"),
    ("  time event / 1    5     1 / 2    7     0", "5 7+"),
    (",strength / 0,41.5 / 1,38", "41.5 38"),
    ("The SAS System /  / Obs    hours    failed /   1     5.5       1 /   2     7.0       0", "5.5 7+"),
    ("# time event / 5 1 / # paused here / 7 0", "5 7+"),
    ("Unit ID    Time to failure    Status / Pump 1     5    failed / Pump 2     7    still running", "5 7+"),
    ("| Hours | Status | / |---|---| / | 5 | F | / | 7 | S |", "5 7+"),
    ("```csv / Hours,Status / 5,F / 7,S / ```", "5 7+"),
    ("sep=; / Hours;Status / 5,5;F / 7;S", "5.5 7+"),
    ("Chamber,3 / Temperature,85 / Serial,Hours / A,5 / B,7", "5 7"),
    ("Unit,Results, / Serial,Time,Status / ,hours,- / A,5,F / B,7,S", "5 7+"),
    ("Details,Values, / Serial,Hours,Status / A,5,F / B,7,S", "5 7+"),
    ("Hours,Status / 5,F / Hours,Status / 7,S", "5 7+"),
    ("Serial,Hours / A,5 / B,7 / Total,12 / Mean,6 /  / Source: lab notebook", "5 7"),
    ("Hours,Status,Supplier / 5,F,Total / 7,S,Total", "5 7+"),
    ('Hours,Note / 5,"seal, then / shaft" / 7,"a ""6"" pipe" ', "5 7"),
    ("No.,Serial number,Year,Temperature (C),Cycles / 1,1007,2021,85,500 / 2,1009,2022,85,700", "500 700"),
    ("Hours,Failure mode,Side,Sex / 5,wear,L,F / 7,crack,R,F", "5 7"),
    ("x,n / 40.8, 10 / 51., 14", "40.8x10 51x14"),
    ("Hours,Count / 5,2 / 6,0 / 7,3000000000", "5x2 7x3000000000"),
    ("Hours,Number failed / 5,2 / 7,3", "5x2 7x3"),
    ("Month,Hours,Failures,Suspensions / 1,5,2,0 / 2,7,1,4", "5x2 7 7+x4"),
    ("failures,right censored / 37,200 / 67,300 / 120,", "37 200+ 67 300+ 120"),
    ("Hours;Load / 1,234;0,5 / 2,500;1,25", "1.234 2.5"),
    ("Hours,Status / 1.234,F / 2,S", "1.234 2+"),
    ("Hours,Status,Part count / 5,F,2 / 7,S,44", "5x2 7+x44"),
    ("Hours,Status,Sample qty / 5,F,2 / 7,S,44", "5x2 7+x44"),
    ("Hours,Status,Number of pumps / 5,F,2 / 7,S,44", "5x2 7+x44"),
    ("Hours,Status,Part N°,Lot qty / 5,F,7,500 / 7,S,44,500", "5 7+"),
    ("Hours,Qty,Part count / 5,2,8 / 7,3,8", "5x2 7x3"),
    ("Failure time,Suspension time / 5,9 / 7,", "5 9+ 7"),
    ("Lower,Upper / 3 days,5 days / 1 day,2 days", "3..5 1..2"),
    ("Dauer / 1 Tag / 2 Tage", "1 2"),
    ("Min (h),Max (h) / 1,2 / 3,4", "1..2 3..4"),
    ("t,PM interval / 5,week / 7,month / 9,year", "5 7 9"),
    ("Thousands of Cycles Lower,Thousands of Cycles Upper / 1,2 / 3,", "1..2 3+"),
    ("Lower bound of time to failure (h),Upper bound of time to failure (h) / 1,2 / 3,", "1..2 3+"),
    ('Hours,Note / 5,"Blades 1, 2, 5 / replaced" / 7,"see / 200,b / c"', "5 7"),
    ("\tKm\tMode\t\tEvent / \t5\tLeak\t\tFailure / \t7\tCensored\tCensored / \t9\tCensored\tCensored", "5 7+ 9+"),
    ("Unit\t\tHours\tStatus / A\t\t5\tF / Long name 1\t7\tstill running", "5 7+"),
    ("Lower\tUpper\tCount / 5\t\t2 / \t7\t3", "5+x2 <7x3"),
    ("gravedad,horas / alta,5 / media,7 / baja,9 / media,8", "5 7 9 8"),
    ("Serial,Hours,Note / A1,5,leak / A2,7,Total loss / A3,9,noise", "5 7 9"),
    ("Hours,Status / 5,F / 7,S / Printed:,2024-03-01", "5 7+"),
]


@pytest.mark.parametrize(("text", "expected"), LISTS + STATUSES + BOUNDS + EXPORTS)
def test_reads_without_options(text, expected):
    assert units(lines(text)) == expected


@pytest.mark.parametrize(
    ("text", "option", "outcomes"),
    [
        ("time,status / 5,1 / 7,0", "failure_code", {"1": "5 7+", "0": "5+ 7"}),
        ("time,censoring / 5,1 / 7,1", "failure_code", {"1": "5 7", "0": "5+ 7+"}),
        ("time,Censor / 5,true / 7,false", "failure_code", {"true": "5 7+", "false": "5+ 7"}),
        ("time,event / 5,1 / 7,2", "failure_code", {"2": "5+ 7"}),
        ("time,Event (0=bust) / 5,1 / 7,0", "failure_code", {"0": "5+ 7"}),
        ("time,not failed / 5,1 / 7,0", "failure_code", {"0": "5+ 7"}),
        ("x,c,n / 5,0,2 / 7,1,3", "failure_code", {"0": "5x2 7+x3"}),
        ("temps;statut / 5;D / 7;C", "failure_code", {"D": "5 7+"}),
        ("5,1 / 7,0 / 9,1", "failure_code", {"1": "5 7+ 9"}),
        ("5.5 1 / 7 0", "failure_code", {"1": "5.5 7+"}),
        ("Hours / 1,234 / 987", "decimal_mark", {"point": "1234 987", "comma": "1.234 987"}),
        ('Hours,Status / "1,234",F / 987,S', "decimal_mark", {"point": "1234 987+"}),
        ("Hours;Status / 1.234;F / 2.500;S", "decimal_mark", {"point": "1.234 2.5+", "comma": "1234 2500+"}),
        ("[1,234, 2,345]", "decimal_mark", {"point": "1234 2345"}),
        ("1.234 / 987", "decimal_mark", {"comma": "1234 987"}),
        ("1,234 / 2,345", "decimal_mark", {"point": "1234 2345", "comma": "1.234 2.345"}),
        ("12,5 / 13,7", "decimal_mark", {"comma": "12.5 13.7"}),
        ("1 234 / 987", "separator", {"none": "1234 987"}),
        ("Hours,Cycles / 5,50 / 7,70", "time_column", {"Hours": "5 7", "Cycles": "50 70"}),
        ("Hours,Hours / 5,50 / 7,70", "time_column", {"1": "5 7", "2": "50 70"}),
        ("Cure time,Strength / 5,50 / 7,70", "time_column", {"Strength": "50 70"}),
        ("S,N / 300,5000 / 280,7000", "time_column", {"N": "5000 7000"}),
        ("Start,End,Duration / 1,6,5 / 2,9,7", "time_column", {"Duration": "5 7", "none": "1..6 2..9"}),
        ("1.5 2.5 / 3.5 4.5", "time_column", {"all": "1.5 2.5 3.5 4.5", "2": "2.5 4.5"}),
        ("Hours,Flag / 5,1 / 7,0", "status_column", {"none": "5 7"}),
        ("Hours,Notes / 5,leak / 7,suspended at end of test", "status_column", {"none": "5 7"}),
        ("Hours,Failure mode / 5,leak / 7,", "status_column", {"none": "5 7"}),
        ("Hours,Исход / 5,отказ / 7,работает", "status_column", {"none": "5 7"}),
        ("Hours,Stan / 5,uszkodzony / 7,sprawny / 8,sprawny", "status_column", {"none": "5 7 8"}),
        ("Hours,Product OK / 5,1 / 7,0", "status_column", {"none": "5 7"}),
        ("Hours,Product qty / 5,2 / 7,3", "count_column", {"Product qty": "5x2 7x3"}),
        ("Hours,Tila / 5,V / 7,E / 8,V", "status_column", {"none": "5 7 8"}),
        ("Hours,Condition / 5,cracked / 7,whole / 8,cracked", "status_column", {"none": "5 7 8"}),
        ("Hours,Disposition / 5,scrapped / 7,in use / 8,returned", "status_column", {"none": "5 7 8"}),
        ("Hours,Finding / 5,crack / 7,OK / 8,leak", "status_column", {"none": "5 7 8"}),
        ("Hours,Part / 5,crack / 7,still intact / 8,leak", "status_column", {"none": "5 7 8"}),
        ("Uren;Gecensureerd / 5;nee / 7;ja", "status_column", {"none": "5 7"}),
        ("Hours,Part / 5,NOK / 7,OK", "status_column", {"none": "5 7"}),
        ("Hours,Reason / 5,Failure / 7,Preventive", "status_column", {"none": "5 7"}),
        ("Hours,Failure date / 5,2024-01-03 / 7,", "status_column", {"none": "5 7"}),
        ("Hours,Notes / 5,leak / 90,ended / 8,crack / 90,ended", "status_column", {"none": "5 90 8 90"}),
        ("Hours,Status / 5,leak / 7, / 8,crack", "censored_code", {"(blank)": "5 7+ 8"}),
        ("Hours,Status,Group size / 5,F,2 / 7,S,3", "count_column", {"Group size": "5x2 7+x3"}),
        ("Hours,Weight / 5,2 / 7,3", "count_column", {"Weight": "5x2 7x3", "none": "5 7"}),
        ("N,Hours / 1,5 / 2,7 / 3,9", "count_column", {"none": "5 7 9"}),
        ("Cycles,Frequency / 5,20 / 7,20 / 9,20", "count_column", {"none": "5 7 9"}),
        ("Hours,Status, / 5,F,2 / 7,S,3", "count_column", {"3": "5x2 7+x3"}),
        ("Failure times, lot A / 12,5 / 13,7", "separator", {"none": "12.5 13.7"}),
        ("Supplier,Hours / A,5 / A Total,5 / B,7", "summary_rows", {"skip": "5 7", "keep": "5 5 7"}),
        ("Hours,Operator / 5,Ann / 7,Max", "summary_rows", {"keep": "5 7"}),
        ("5 / 7 / 9 / 11 / 32", "summary_rows", {"skip": "5 7 9 11", "keep": "5 7 9 11 32"}),
        ("Serial,Hours / A,5 / B,7 / MTTF,6", "summary_rows", {"skip": "5 7"}),
        ("Hours,,Mean,6.5 / 5,,Max,8.5 / 8", "summary_rows", {"keep": "5 8"}),
        ("Week,Failures,Suspensions / 5,2,0 / 7,1,3", "time_column", {"Week": "5x2 7 7+x3"}),
        ("Part,Failures / 1001,2 / 1002,3", "time_column", {"Failures": "2 3"}),
        ("Lot A,Acme / 5.5,6 / 7,8", "time_column", {"Lot A": "5.5 7"}),
        ("Date / 45000 / 45010", "asset_column", {"none": "10"}),
        ("Censored hours / 9 / 12", "time_column", {"Censored hours": "9 12"}),
        ("Hours,Group / 5,F / 7,S", "status_column", {"Group": "5 7+"}),
        ("Hours,Comment / 5, / 7,did not fail", "status_column", {"none": "5 7"}),
        ("Cycles / 125.000 / 250.500", "decimal_mark", {"comma": "125000 250500"}),
        ("2024 / Hours / 5 / 7", "header_row", {"2": "5 7"}),
    ],
)
def test_asks_where_a_guess_would_matter_and_each_choice_settles_it(text, option, outcomes):
    with pytest.raises(AmbiguousFile) as refusal:
        read(lines(text))
    assert refusal.value.pointer == f"/{option}"
    assert outcomes.keys() <= {value for value, _ in refusal.value.choices}
    assert {value: units(lines(text), f"{option}={value}") for value in outcomes} == outcomes


@pytest.mark.parametrize(
    ("text", "query", "expected"),
    [
        ("Hours,Supplier / 5,Acme / 7,Bolt / x,Cog", "filter=supplier:ACME&filter=Supplier=Bolt", "5 7"),
        ("Hours,Lot,Site / 5,1.0,A / 7,1,B / 9,2,A", "filter=Lot:1&filter=Site:A", "5"),
        ("Hours,Flag / 5,1 / 7,0", "failure_code=1", "5 7+"),
        ("time,event / 5,1 / 7,0", "failure_code=0", "5+ 7"),
        ("time,status / 5,T / 7,F", "failure_code=T", "5 7+"),
        ("x,c / 5,0 / 7,1 / 2,-1", "failure_code=0&left_censored_code=-1", "5 7+ <2"),
        ("Hours,Mode / 5,wear / 7, / 9,crack", "failure_code=wear&failure_code=crack", "5 7+ 9"),
        ("Czas,Stan / 5,uszkodzony / 7,sprawny / 8,sprawny", "failure_code=uszkodzony", "5 7+ 8+"),
        ("Hours,Mark / 5, / 7,*", "censored_code=*", "5 7+"),
        ("a,b / 1,2 / 3,", "lower_column=a&upper_column=2", "1..2 3+"),
        ("Failure time,Suspension time / 5,9 / 7,", "time_column=1&suspension_time_column=2", "5 9+ 7"),
        ("Hours / 5 / oops / 7 / 8 / 9", "skip_rows=3,5-6", "5 7"),
        ("85,125 / 5,6 / 7,8", "separator=comma&header_row=1&time_column=125&count_column=none", "6 8"),
        ("12,5 / 13,7", "separator=comma&time_column=1&count_column=2", "12x5 13x7"),
    ],
)
def test_options(text, query, expected):
    assert units(lines(text), query) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("Hours,Status", "no rows|No numbers|not a"),
        ("Serial,Hours / A,5 / B,about 7", r"Row 3, column 2 \('Hours'\): 'about 7' is not a number"),
        ("Serial,Hours,Status / A,n/a,failed / B,7,failed", "Row 2, column 2"),
        ("Serial,Hours / A,5 / B, / C,6", "Row 3, column 2.*blank"),
        ("12x / 15 / 18", "Row 1, column 1"),
        ("abc,F / 15,F / 18,S", "Row 1, column 1"),
        ("Hours / 5 / Inf", "Row 3"),
        ("Hours / 5 / 1e999", "Row 3"),
        ("Hours / 5 / 1e-300", "Row 3.*Change the unit"),
        ("Hours / 5 / 1_000", "Row 3"),
        ("Hours / 5 / -7", "Row 3.*negative"),
        ("Hours / 5 / 0", "Row 3.*left-censored"),
        ("Hours / 5 / 7*", "Row 3"),
        ("Hours / 5 / 1.2k", "Row 3"),
        ("Hours / 5 / Suspensions: / 9", "Row 3"),
        ("Life / 5 h / 30 min", "Row 3.*unit"),
        ("Life,Unit / 5,h / 30,min", "Column 2.*units"),
        ("Hours;Status / 5,5;F / 7.25;S", "Row 3.*decimal comma"),
        ("Hours,Status / 5,F / 7,X", "Row 3, column 2.*status"),
        ("Hours,Status / 5,F / 7,", "Row 3, column 2.*blank"),
        ("Hours,Status / 5, / 7,", "Row 2, column 2.*blank"),
        ("Hours,Status / 5+,F", "Row 2.*contradicts"),
        ("Hours,Status / 5,interval", "Row 2.*two bounds"),
        ("Hours,Count / 5,2.5", "Row 2, column 2.*whole"),
        ("Hours,Count / 5,1 / 7,", "Row 3, column 2.*whole"),
        ("Hours,Count / 5,9007199254740000 / 7,9007199254740000", "2\\^53"),
        ("Start (h),End (days) / 1,2", "different units"),
        ("Lower (h),Upper (min) / 1,90", "hours and minutes"),
        ("Lower hours,Upper min / 1,90", "hours and minutes"),
        ("Lower,Upper / h,min / 1,90", "hours and minutes"),
        ("Failures (h),Suspensions (days) / 5,9 / 7,", "hours and days"),
        ("Failures,Suspensions / 5 h,9 min / 7 h,", "hours and minutes"),
        ("Zeit;Einheit / 120;Stunden / 7200;Sekunden", "Column 2.*units"),
        ("Life, / 5,h / 30,min", "Column 2.*units"),
        ("failures,number of failures,right censored,number of right censored / 5,2,9,3", "counts of its own"),
        ("lower,upper / 5,3", "Row 2, column 2.*less"),
        ("lower,upper / 1,2 / NA,NA", "Row 3.*both open"),
        ("lower,upper / 1,2 / 3,#DIV/0!", "Row 3, column 2"),
        ("lower,upper,status / 0,5,left / 2,7,right", "Row 3.*left truncation"),
        ("Hours,Status / 5,F / 1,234,S", "Row 3 has 3 cells"),
        ("lower upper count / 1 2 3 / 4 5 6 / 7 9", "Row 4 has 2 cells"),
        ('Hours,Note / 5,"open / 7,x', "Row 2.*quotation mark"),
        ('Hours,Note / 4,leak / 5," / 7," / 9,x', "Row 3.*quotation mark"),
        ("From,To,Failures,Suspensions / 0,5,3,2 / 5,9,4,12", "when, between the bounds.*column 4"),
        ("From,To,At risk,Failures / 0,5,50,2 / 5,9,48,3", "survivors among.*At risk"),
        ("Hours,Cumulative failures / 5,1 / 7,3 / 9,7", "cumulative"),
        ('{"failures": [1, 2]}', "JSON"),
        ("<html><table><tr><td>5</td></tr></table></html>", "HTML"),
    ],
)
def test_refuses_naming_the_cause(text, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(lines(text))


@pytest.mark.parametrize("query", ["lower_column=1&count_column=2", "suspension_count_column=2"])
def test_a_layout_that_lacks_a_column_is_refused(query):
    with pytest.raises(UnreadableFile, match="No other column"):
        read(lines("Hours,Other / 5,1 / 7,2"), query)


@pytest.mark.parametrize(
    ("query", "pointer"),
    [
        ("time_column=Cycles", "/time_column"),
        ("time_column=Hours&count_column=Hours", "/count_column"),
        ("time_column=Hours&lower_column=Lot", "/lower_column"),
        ("failure_code=1", "/failure_code"),
        ("failure_code=F&censored_code=f", "/censored_code"),
        ("failure_code=F&status_column=none", "/failure_code"),
        ("filter=Lot:9", "/filter"),
        ("filter=Lot", "/filter"),
        ("skip_rows=9", "/skip_rows"),
        ("header_row=9", "/header_row"),
        ("sheet=1", "/sheet"),
        ("encoding=rot13", "/encoding"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(query, pointer):
    with pytest.raises(InvalidRequest) as refusal:
        read(lines("Hours,Status,Lot / 5,F,1 / 7,S,2"), query)
    assert refusal.value.pointer == pointer


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (lines("Hours,Stan / 5,uszkodzony / 7,sprawny"), "unused_columns"),
        (lines("20 units on test; stopped at 500 h / Hours / 5 / 7"), "survivors_not_listed"),
        (lines("ln(Hours) / 2.1 / 2.5"), "logarithms_suspected"),
        (lines("Hours,Status,Штук / 5,F,2 / 7,S,3"), "unused_columns"),
        (lines("1.234 / 2.345"), "decimal_mark_assumed"),
        (lines("Hours / 5 / 7 / and 12 more units survived"), "rows_skipped"),
        (lines("Serial,Hours / A,5 / B,7 / Total,12"), "rows_skipped"),
        ("100,200,300", "line_breaks_suspected"),
        ("Durée\n5\n".encode("cp1252"), "encoding_assumed"),
    ],
)
def test_warns_of_what_it_passed_over(content, code):
    assert code in warned(content)


def test_a_column_that_numbers_the_rows_causes_no_warning():
    assert read(lines("No.,Hours / 1,5 / 2,7 / 3,9")).table.warnings == []


def test_a_value_too_rare_for_the_sample_is_still_read():
    rows = ["5,F", "7,S"] * 2000
    rows[1001] = "6,left"
    assert units(lines("Hours,Status / " + " / ".join(rows))).split()[1000:1003] == ["5", "<6", "5"]


def test_a_filter_finds_a_name_however_it_is_encoded():
    content = (
        "Hours,Supplier\n5,Müller\n".encode() + "7,Müller\n8,Acme\n".encode("cp1252") + "9,Mu\u0308ller\n".encode()
    )
    assert units(content, "filter=Supplier:Müller") == "5 7 9"
    assert units("Часы,Завод\n5,Урал\n7,Дон\n".encode("cp1251"), "encoding=cp1251&filter=Завод:Урал") == "5"


@pytest.mark.parametrize(
    "body",
    [
        "54187216",
        "Hours54187",
        "time,event10,17,132,0",
        "Lower,Upper,Count0,250,2250,500,5",
        "0,250,2750,,19",
        "5,17,09,1",
    ],
)
def test_a_file_that_lost_its_line_breaks_is_refused(body):
    with pytest.raises(UnreadableFile):
        read(body)


@pytest.mark.parametrize("text", ["5\n" * 10_001, "," * 2000 + "\n" + "5,F\n" * 1000])
def test_limits(text):
    with pytest.raises(LimitExceeded, match="LOTPROOF_MAX"):
        read(text)
