"""Which spare parts to load on a service operation vessel, after Neves-Moreira, Veldman and Teunter."""
