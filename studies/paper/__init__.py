"""The experiments of Kabacaoğlu and Biros (2019), and their figures."""
