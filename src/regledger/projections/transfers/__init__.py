"""Network transfers (§ 26 ARegV): whole networks by succession, and parts by their shares."""
