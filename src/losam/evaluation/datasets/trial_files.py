"""The randomised trials of at least 100 rows, with their MD5. The Snakefile reads this.

They were collected by Yulin Shao (RCT_Bench, MIT licence).
"""

FOLDER = "syl051088/RCT_Bench/518c9e37/cleaned_data/Non_Clustered_RCT"  # on GitHub
TRIALS = {
    "trial1.csv": "72515eef422090a6c389620954b8af10",
    "trial2.csv": "19bbc933954288eec7e201ed49a4b691",
    "trial3.csv": "38b0e6a7e05c5396960f5f2d7be98339",
    "trial5.csv": "e5a769dd591ab440f47ca14787726bf4",
    "trial6.csv": "0815a567e80a4b509a4fcebafd2784a7",
    "trial8.csv": "e42e3d1e93e8200d33c46894676ee7ab",
    "trial9.csv": "680716725c59b8279dc44ba08c618ad3",
    "trial10.csv": "21d3303cf1bc705d5b40d97056b680d7",
    "trial12.csv": "79ef6824f37cf398347fc0dcc8a07546",
    "trial13.csv": "06ad2689dfed970544aafe8961957b67",
    "trial14.csv": "ee994c9ed90e8d0f47fcd647fa5814f9",
    "trial17.csv": "bfbfca04ddac5b333aca6fe89599de84",
    "trial18.csv": "029613eec78d7bc37f4632428f314c05",
    "trial21.csv": "0449a67b2cc4ade7d7fb1a4333f29212",
    "trial22.csv": "99f3a31cec2098c33b5c9b03d447f987",
    "trial26.csv": "f903dc70f1597828c140a36f576be949",
    "trial27.csv": "6f0bb4d99e8549a9988e14dbe0ee58f6",
    "trial28.csv": "db9b4561861420946f529c2305661f91",
    "trial29.csv": "eb139763d6b15fd3d1204e57458793f0",
    "trial31.csv": "74b11a022baac9c1ececcc4d728a0102",
    "trial33.csv": "d8abfc3bafd0c57a8c58b68f610b8b44",
    "trial34.csv": "e05f6da1be929b7c6e5bb99b540428b5",
    "trial36.csv": "f892e601c63297c02961e3c1d52517ee",
    "trial37.csv": "3d9b029854b9d67c9d8e83970665df48",
    "trial38.csv": "b21fc0cfa5212d2a8e409164dbc4a1f5",
    "trial39.csv": "3298498070ef6d9aecb79c29335dae4e",
    "trial41.csv": "cb151c786bcb1d9765c8239ad25bbb57",
    "trial42.csv": "3c4c01cdbf8dbaf38bc03dd143edd364",
    "trial43.csv": "4258c6ee62156ef6a2878af2b1fa9969",
    "trial44.csv": "c52f305826365d189a1236fa6db61161",
    "trial47.csv": "b4bcb7deef1ed4fdefe82c3f6b3a2f64",
    "trial48.csv": "b4cb2d7096743249209a7ee2142edce7",
    "trial50.csv": "63b43b6ea48610b006f2a7dd5b9f12dd",
}
