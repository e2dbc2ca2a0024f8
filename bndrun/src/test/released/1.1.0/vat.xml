<scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.3.0" name="vat">
  <property name="patchbay.key" value="ch"/>
  <property name="tag" value="VERSION"/>
  <service><provide interface="com.example.shop.Shop$Tax"/></service>
  <reference name="rates" field="rates" interface="com.example.shop.Shop$Rates"/>
  <implementation class="com.example.vat.Vat"/>
</scr:component>
