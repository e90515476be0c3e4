cordon_python_test(python -m pytest -q -p no:cacheprovider --ignore wheel_test.py)
